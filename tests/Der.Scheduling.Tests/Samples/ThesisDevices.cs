using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Tests.Samples;

/// <summary>The six types of device in turn, with sizes around the means of table 6.6 in Zhang's thesis.</summary>
internal static class ThesisDevices
{
    public static Device Draw(Random random, int number, IReadOnlyList<int> nodes)
    {
        var id = $"d{number}";
        var (kw, kwh, hours) = (random.Around(1), random.Around(1), random.Around(1));
        return (number % 6) switch
        {
            0 => new Appliance
            {
                Id = id,
                Nodes = nodes,
                MaxKw = 1.6 * kw,
                NeededKwh = 3.2 * kwh,
                DeadlineHours = Math.Max(12 * hours, (2 * kwh / kw) + 1),
            },
            1 => new Car
            {
                Id = id,
                Nodes = nodes,
                MaxKw = 5.3 * kw,
                FastKw = 16,
                MinKw = 1.4,
                NeededKwh = 10.6 * kwh,
                CapacityKwh = 21.2,
                DeadlineHours = 8 * hours,
            },
            2 => new WaterHeater
            {
                Id = id,
                Nodes = nodes,
                MaxKw = 3.2 * kw,
                NeededKwh = 1.6 * kwh,
                CapacityKwh = 3.2,
                LossKw = random.Around(0.064),
                DeadlineHours = 4 * hours,
            },
            3 => new Thermostat
            {
                Id = id,
                Nodes = nodes,
                MaxKw = 2.5 * kw,
                NeededKwh = 0.625 * kwh,
                CapacityKwh = 1.25,
                LossKw = random.Around(0.6),
            },
            4 => new Battery
            {
                Id = id,
                Nodes = nodes,
                MaxKw = 3 * kw,
                DischargeKw = 3 * kw,
                NeededKwh = 4.5 * kwh,
                CapacityKwh = 9,
            },
            _ => new Pv { Id = id, Nodes = nodes, PeakKw = 3 * kw },
        };
    }
}
