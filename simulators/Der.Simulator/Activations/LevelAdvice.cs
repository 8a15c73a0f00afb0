using Der.Simulator.Devices;
using Der.Simulator.Households;

namespace Der.Simulator.Activations;

/// <summary>
/// The level that a careful household would buy: enough for its own busiest hour so far and for steady heating, with nothing
/// for the car or the tank.
/// </summary>
internal sealed class LevelAdvice(IReadOnlyList<Household> homes)
{
    private const double StepKw = 0.5;
    private const double LeastKw = 2;
    private const int MinutesPerHour = 60;

    private readonly double[] hourKwh = new double[homes.Count];
    private readonly double[] peakKw = new double[homes.Count];
    private readonly double[] heatingKwh = new double[homes.Count];
    private int minutes;

    public IReadOnlyDictionary<string, double> LevelsKw =>
        homes.Index().ToDictionary(home => home.Item.Id, home => LevelKw(home.Index));

    public void RecordMinute()
    {
        minutes++;
        foreach (var (index, home) in homes.Index())
        {
            heatingKwh[index] += home.Devices.OfType<HeatPump>().Sum(pump => pump.Kw) / MinutesPerHour;
            hourKwh[index] += home.BaseKw / MinutesPerHour;
            peakKw[index] = Math.Max(peakKw[index], hourKwh[index]);
        }

        if (minutes % MinutesPerHour == 0)
        {
            Array.Clear(hourKwh);
        }
    }

    private double LevelKw(int home)
    {
        var neededKw = peakKw[home] + (heatingKwh[home] * MinutesPerHour / Math.Max(1, minutes));
        return Math.Clamp(Math.Ceiling(neededKw / StepKw) * StepKw, LeastKw, Protocol.Bounds.MaxKw);
    }
}
