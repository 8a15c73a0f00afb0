namespace Der.Scheduling.Model;

/// <summary>What some powers come to.</summary>
/// <param name="Scores">By device.</param>
/// <param name="Readings">By cell of <see cref="Limits"/>.</param>
internal sealed record Assessment(Score[] Scores, double[] Readings)
{
    public static Assessment Of(Problem problem, double[][] powersKw) => new(
        [.. problem.Devices.Select((device, d) => device.Evaluate(powersKw[d]))], problem.Gauges.Read(problem.Devices, powersKw));
}
