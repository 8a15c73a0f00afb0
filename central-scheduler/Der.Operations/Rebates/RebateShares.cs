namespace Der.Operations.Rebates;

/// <summary>Shares a pot among homes, to the cent.</summary>
internal static class RebateShares
{
    private const decimal CentsPerUnit = 100;

    /// <summary>With no batteries, or no jobs, the others share it all. With neither, nobody gets anything.</summary>
    public static Dictionary<string, decimal> Of(IReadOnlyList<RebateClaim> claims, RebateSettings settings)
    {
        var isMetered = settings.Rule == RebateRule.Metered;
        var jobs = Fractions(claims, device => isMetered ? device.ValueKwh : device.ValueHours);
        var batteries = Fractions(claims, device => isMetered ? device.BatteryKwhHours : Math.Sign(device.BatteryKwhHours));
        var batteryShare = jobs.Sum() == 0 ? 1 : batteries.Sum() == 0 ? 0 : (decimal)settings.BatteryShare;
        var weights = jobs.Zip(batteries, (job, battery) => (job * (1 - batteryShare)) + (battery * batteryShare)).ToArray();
        var total = weights.Sum();
        if (total == 0)
        {
            return [];
        }

        // Each gets its share rounded down, and the cents left over go to those who lost most by that.
        var potCents = Math.Round(settings.Pot * CentsPerUnit);
        var exact = claims.Zip(weights, (claim, weight) => (claim.Home, Cents: potCents * weight / total)).ToArray();
        var leftOver = potCents - exact.Sum(share => Math.Floor(share.Cents));
        return exact
            .OrderByDescending(share => share.Cents % 1)
            .ThenBy(share => share.Home, StringComparer.Ordinal)
            .Select((share, rank) => (share.Home, Cents: Math.Floor(share.Cents) + (rank < leftOver ? 1 : 0)))
            .ToDictionary(share => share.Home, share => share.Cents / CentsPerUnit);
    }

    private static decimal[] Fractions(IReadOnlyList<RebateClaim> claims, Func<DeviceClaim, double> weight)
    {
        var weights = claims.Select(claim => claim.Devices.Values.Sum(weight)).ToArray();
        var total = weights.Sum();
        return Array.ConvertAll(weights, one => total > 0 ? (decimal)(one / total) : 0);
    }
}
