using Der.Cli;

return await DerCommand.RunAsync(args, Console.Out, Console.Error);
