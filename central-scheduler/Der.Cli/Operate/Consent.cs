using System.CommandLine;
using Der.Input;
using Der.Server.Api;

namespace Der.Cli.Operate;

/// <summary>Nothing goes out to homes before the operator has seen its preview, or has said that none is wanted.</summary>
internal sealed class Consent
{
    private readonly Option<bool> yes = new("--yes", "-y") { Description = "Go ahead at once, with no preview and no question" };
    private readonly Option<bool> previewOnly = new("--preview") { Description = "Show the preview, and change nothing" };
    private readonly Option<bool> json = new OutputFlags().Json;

    public Symbol[] All => [previewOnly, yes, json];

    public async Task AskAsync(Session session, Func<Task<PreviewView>> preview, Func<Task<ActivationView>> goAhead)
    {
        if (session.Get(previewOnly) || !session.Get(yes))
        {
            ActivationText.WritePreview(session, await preview(), session.Get(json));
            if (session.Get(previewOnly))
            {
                return;
            }

            await RequireYesAsync(session);
        }

        ActivationText.Write(session, await goAhead(), session.Get(json));
    }

    private static async Task RequireYesAsync(Session session)
    {
        if (session.Error != Console.Error || Console.IsInputRedirected)
        {
            throw new Complaint("Nothing was announced, since there is no terminal to ask. Add --yes to go ahead.");
        }

        await session.Error.WriteAsync("Announce it to the homes? [y/N] ");
        var answer = await Task.Run(Console.ReadLine).WaitAsync(session.Api.Cancellation);
        if (answer?.Trim().ToUpperInvariant() is not ("Y" or "YES"))
        {
            throw new Complaint("Nothing was announced.", CommandRunner.Failed);
        }
    }
}
