using Der.Scheduling.Model;

namespace Der.Scheduling.Exact;

/// <summary>One device's part of a programme.</summary>
internal abstract class DeviceColumns(int intervals)
{
    /// <summary>By interval.</summary>
    public Expression[] PowerKw { get; } = [.. Enumerable.Range(0, intervals).Select(_ => new Expression())];

    public double[] PowersAt(double[] values) => [.. PowerKw.Select(power => power.ValueAt(values))];

    /// <summary>What the objective gains from one more kWh needed, by a relaxation's duals.</summary>
    public virtual double MarginalValue(double[] duals) => 0;

    /// <summary>Adds the rules that were left out in the hope that no solution would break them, if these values do.</summary>
    public virtual bool Tighten(double[] values) => false;

    protected void ChargeDeparture(DeviceModel device, Formulation formulation, int interval)
    {
        if (device.DepartureCostPerKwh <= 0)
        {
            return;
        }

        var balance = new Expression();
        balance.Add(PowerKw[interval], 1);
        foreach (var direction in (int[])[1, -1])
        {
            var departureKw = formulation.Program.AddColumn(0, double.PositiveInfinity);
            balance.Add(departureKw, direction);
            formulation.Loss.Add(departureKw, device.DepartureCostPerKwh * device.Horizon.Hours[interval]);
        }

        balance.Constrain(formulation.Program, device.PreferredKw(interval), device.PreferredKw(interval));
    }
}
