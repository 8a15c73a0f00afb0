using Der.Operations.Planning;
using Der.Operations.Register;
using Der.Protocol;
using NodaTime;

namespace Der.Operations.Rebates;

/// <summary>Accumulates each device's marginal values and offered capacity, month by month.</summary>
internal sealed class RebateLedger(RebateSettings settings, Func<DateTimeOffset, YearMonth> monthOf)
{
    private readonly Dictionary<(string Home, YearMonth Month), Dictionary<string, DeviceClaim>> claims = [];
    private readonly HashSet<(string Home, YearMonth Month)> changed = [];

    // A job's time value peaks at half the square of its notice.
    private double ValueCap => settings.NoticeCapHours * settings.NoticeCapHours / 2;

    public void Recall(RebateClaim claim) => claims[(claim.Home, claim.Month)] = new(claim.Devices);

    public IReadOnlyList<RebateClaim> Of(YearMonth month) => [.. claims.Keys.Where(key => key.Month == month).Select(Freeze)];

    public IReadOnlyList<RebateClaim> TakeChanged()
    {
        RebateClaim[] taken = [.. changed.Select(Freeze)];
        changed.Clear();
        return taken;
    }

    /// <summary>Credits the plan that a new one replaces. A home that fell silent is credited while its plan was firm.</summary>
    public void CreditPlan(HomeRecord home, DateTimeOffset replacedAt)
    {
        if (home.Outlook is not { } outlook || replacedAt <= outlook.Timeline.Start)
        {
            return;
        }

        var hours = Math.Min(outlook.Timeline.HoursUntil(replacedAt), HomePlanWriter.FirmFor.TotalHours);
        foreach (var (device, offer) in outlook.Offers)
        {
            Credit(home.Id, device, outlook.Timeline.Start,
                new DeviceClaim(offer.MarginalValue * hours, 0, offer.BatteryKwh * hours));
        }
    }

    /// <summary>Credits jobs with what they drew in a reading's period, as far as the home's meter bears that out.</summary>
    /// <param name="before">The report before <paramref name="after"/>, which brought the reading.</param>
    public void CreditEnergy(HomeRecord home, Reading reading, HomeReport before, HomeReport after)
    {
        var isCurrent = reading.Start + Reading.Period > before.At && after.At - before.At < HomePlanWriter.FirmFor;
        if (!isCurrent || reading.Estimated || home.Outlook is not { } outlook)
        {
            return;
        }

        var jobsKwh = before.Devices.Concat(after.Devices).OfType<JobReport>()
            .AggregateBy(job => job.Id, 0.0, (kwh, job) => kwh + (Math.Max(0, job.PowerKw) * Reading.Period.TotalHours / 2))
            .Where(job => job.Value > 0)
            .ToArray();
        var meteredKwh = Math.Max(0, reading.ImportKwh - reading.ExportKwh + (reading.PvKwh ?? 0));
        var share = Math.Min(1, meteredKwh / jobsKwh.Sum(job => job.Value));
        foreach (var (device, kwh) in jobsKwh)
        {
            var value = Math.Min(outlook.Offers.GetValueOrDefault(device).MarginalValue, ValueCap);
            Credit(home.Id, device, reading.Start, new DeviceClaim(0, value * kwh * share, 0));
        }
    }

    private void Credit(string homeId, string device, DateTimeOffset time, DeviceClaim claim)
    {
        var key = (homeId, monthOf(time));
        var devices = claims.GetValueOrDefault(key) ?? [];
        if (claim != new DeviceClaim(0, 0, 0) && (devices.Count < Bounds.MaxDevices || devices.ContainsKey(device)))
        {
            devices[device] = claim.Plus(devices.GetValueOrDefault(device));
            claims[key] = devices;
            changed.Add(key);
        }
    }

    private RebateClaim Freeze((string Home, YearMonth Month) key) =>
        new(key.Home, key.Month, new Dictionary<string, DeviceClaim>(claims[key]));
}
