using Der.Simulator.Judging;

namespace Der.Simulator.Demo;

/// <summary>A line for each simulated hour, for a file or a pipe.</summary>
internal static class PlainView
{
    public static Task ShowAsync(TextWriter output, DemoRun demo, CancellationToken token)
    {
        output.WriteLine($"A village of {demo.Frame.Homes} homes, each with its own agent, and the server, at mqtt://{demo.Frame.Broker}");
        output.WriteLine("Pairs are uncontrolled / scheduled, in the worst ten minutes of the hour, by the full power flow.");
        output.WriteLine();
        output.WriteLine("Until    Load (kW)  Lowest voltage (pu)  Loading (%)  Cars waiting  charging  Plans sent  acknowledged");
        return demo.RunAsync(
            now =>
            {
                if (now.Minute == 0)
                {
                    output.WriteLine(Describe(demo.Frame));
                }
            },
            token);
    }

    private static string Describe(DemoFrame frame)
    {
        var load = Pair(hour => $"{hour.Max(grid => grid.Kw),3:0}");
        var voltage = Pair(hour => $"{hour.Min(grid => grid.MinVoltagePu):0.000}");
        var loading = Pair(hour => $"{hour.Max(grid => grid.MaxLoading) * 100,3:0}");
        var cars = $"{frame.CarsThatAre(CarState.Waiting),14}{frame.CarsThatAre(CarState.Charging),10}";
        return $"{frame.Now:HH:mm}{load,13}{voltage,21}{loading,13}{cars}{frame.Traffic.PlansSent,12}{frame.Traffic.PlansAcknowledged,14}";

        string Pair(Func<IEnumerable<GridState>, string> describe) => string.Join(
            " / ",
            new[] { frame.Uncontrolled, frame.Scheduled }.Select(run =>
                describe(run.Samples.TakeLast(60 / GridWindow.Minutes).Select(sample => sample.Grid))));
    }
}
