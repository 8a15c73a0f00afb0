using Der.Simulator.Reporting;

namespace Der.Simulator.Demo;

internal static class DemoSummary
{
    private static readonly Figure[] Shown =
    [
        .. Figures.Grid.Where(figure =>
            Figures.Headlines.Contains(figure) || figure.Name is "Lowest voltage" or "Highest loading"),
        .. Figures.Headlines.Except(Figures.Grid),
    ];

    public static void Write(DemoFrame frame, TextWriter output)
    {
        if (frame.Scheduled.Samples.Count == 0)
        {
            return;
        }

        var span = $"{frame.Start:ddd HH:mm} to {frame.Now:ddd HH:mm}{(frame.Now < frame.End ? ", cut short" : "")}";
        output.WriteLine();
        output.WriteLine($"{span,-36}{"Uncontrolled",14}{"Scheduled",14}");
        foreach (var figure in Shown)
        {
            output.WriteLine($"{figure.Label,-36}{figure.Of(frame.Uncontrolled),14}{figure.Of(frame.Scheduled),14}");
        }

        var traffic = frame.Traffic;
        var failures = traffic.FailedRounds > 0 ? $" {traffic.FailedRounds} more failed." : "";
        output.WriteLine();
        output.WriteLine($"{traffic.Rounds} planning rounds took {traffic.SolveSeconds:0.0} s in all.{failures}");
        output.WriteLine($"Over MQTT: {traffic.Reports:N0} reports, {traffic.PlansSent:N0} plans, "
            + $"{traffic.PlansAcknowledged:N0} acknowledged.");
        output.WriteLine("Next, try a week on a feeder of your own: der-sim run --feeder MASTER.dss");
    }
}
