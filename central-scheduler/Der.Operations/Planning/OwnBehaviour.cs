using Der.Scheduling.Scenarios;

namespace Der.Operations.Planning;

/// <summary>
/// What a device would do if left alone. Plans keep to that unless the grid needs otherwise.
/// </summary>
internal static class OwnBehaviour
{
    private const double ShortIntervalHours = 0.26;
    private const double SlowestChargeKw = 1;
    private const double NegligibleKwh = 1e-6;

    /// <summary>Whole swings across its band, which switch it least. Long intervals only hold its temperature.</summary>
    public static double[] Cycle(Thermostat room, bool isOn, IReadOnlyList<double> hours)
    {
        var powerKw = new double[hours.Count];
        var neededKwh = room.NeededKwh;
        for (var interval = 0; interval < hours.Count; interval++)
        {
            var (length, lossKw) = (hours[interval], room.LossKw[interval]);
            var fillingKw = (neededKwh / length) + lossKw;
            isOn |= fillingKw * length > room.CapacityKwh;
            var holdingKw = lossKw + (Math.Max(0, neededKwh - room.CapacityKwh) / length);
            var wantedKw = length > ShortIntervalHours ? holdingKw : (isOn ? fillingKw : 0);

            powerKw[interval] = Math.Min(wantedKw, room.MaxKw);
            neededKwh += (lossKw - powerKw[interval]) * length;
            isOn &= fillingKw > room.MaxKw;
        }

        return powerKw;
    }

    /// <summary>The previous plan of a car or tank that is on, with its pauses closed. Null for any other job.</summary>
    public static double[]? RunOn(Job job, double presentKw, double[]? previousKw, IReadOnlyList<double> hours)
    {
        var (leastKw, lossKw) = job switch
        {
            Car car => (Math.Max(car.MinKw, SlowestChargeKw), 0),
            WaterHeater tank => (tank.MaxKw, tank.LossKw),
            _ => (double.PositiveInfinity, 0),
        };
        if (presentKw < leastKw / 2)
        {
            return null;
        }

        var powerKw = previousKw?.ToArray() ?? new double[hours.Count];
        var neededKwh = job.NeededKwh;
        var interval = 0;
        for (; interval < hours.Count && neededKwh > NegligibleKwh; interval++)
        {
            neededKwh += lossKw * hours[interval];
            powerKw[interval] = Math.Min(Math.Max(powerKw[interval], leastKw), neededKwh / hours[interval]);
            neededKwh -= powerKw[interval] * hours[interval];
        }

        Array.Clear(powerKw, interval, hours.Count - interval);
        return powerKw;
    }

    /// <summary>Stores the home's surplus and covers its demand, and takes that share out of <paramref name="homeKw"/>.</summary>
    public static (double[] PowerKw, double EndNeededKwh) Serve(Battery battery, double[] homeKw, IReadOnlyList<double> hours)
    {
        var powerKw = new double[hours.Count];
        var neededKwh = battery.NeededKwh;
        for (var interval = 0; interval < hours.Count; interval++)
        {
            var roomKw = Math.Max(0, neededKwh - battery.HeadroomKwh) / battery.ChargeEfficiency / hours[interval];
            var storedKwh = Math.Max(0, battery.CapacityKwh - battery.ReserveKwh - neededKwh);
            var availableKw = storedKwh * battery.DischargeEfficiency / hours[interval];
            var kw = Math.Clamp(-homeKw[interval], -Math.Min(battery.DischargeKw, availableKw), Math.Min(battery.MaxKw, roomKw));

            neededKwh -= hours[interval] * (kw > 0 ? kw * battery.ChargeEfficiency : kw / battery.DischargeEfficiency);
            powerKw[interval] = kw;
            homeKw[interval] += kw;
        }

        return (powerKw, neededKwh);
    }
}
