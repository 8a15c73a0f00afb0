using Der.Operations.Register;
using Der.Operations.Subscriptions;
using Der.Protocol;
using Der.Scheduling.Dispatch;

namespace Der.Operations.Activations;

/// <summary>Chooses the homes of a dispatch, and keeps each within its cap on hours.</summary>
internal sealed class DispatchOrders(ZoneSettings settings, ContractBook contracts, ActivationLog log)
{
    private const int MonthsPerSeason = 3;
    private static readonly TimeSpan Year = TimeSpan.FromDays(365);

    /// <exception cref="RefusedException">The homes that may be switched off cannot make up the reduction.</exception>
    public List<HomeOrder> Choose(
        ActivationRequest request, IReadOnlyList<HomeRecord> homes, DateTimeOffset now, DateTimeOffset end)
    {
        var candidates = homes.Where(home => home.IsReachable(now)).Select(home => Candidate(home, now, end))
            .OfType<DispatchCustomer>();
        var instruction = new DispatchRequest(Watts(request.ReductionKw ?? 0), HoursOff(now, end))
        {
            OvershootW = request.OvershootKw is { } overshootKw ? Watts(overshootKw) : long.MaxValue,
        };
        var result = Dispatcher.Choose([.. candidates], instruction);
        if (!result.IsFeasible)
        {
            var advice = result.EligibleW < instruction.ReductionW ? "" : "; allow more overshoot";
            throw new RefusedException(RefusalKind.Conflict,
                $"no choice of homes takes off {request.ReductionKw} kW: those that are reachable, take part in dispatch "
                + $"and have the hours left can give {result.EligibleW / 1000.0} kW in all{advice}");
        }

        return
        [
            .. result.Chosen.Select(customer => new HomeOrder(customer.Id, 0, LimitScope.Controllable, OrderWriter.InstantSeconds)
            {
                ReductionKw = customer.DemandW / 1000.0,
                PaymentPerHour = customer.PaymentPerHour,
            }),
        ];
    }

    /// <summary>The homes that a dispatch would take to their caps if it ran until then.</summary>
    public IEnumerable<string> FindOverCap(Activation dispatch, DateTimeOffset end) => dispatch.Orders
        .Select(order =>
            new DispatchCustomer(order.Home, 0, 0) { HoursLeft = HoursLeft(order.Home, dispatch.Start, dispatch.Id) ?? 0 })
        .Where(customer => !customer.IsEligibleFor(HoursOff(dispatch.Start, end)))
        .Select(customer => customer.Id);

    /// <summary>Null for a home that takes no part in dispatch.</summary>
    public double? HoursLeft(string homeId, DateTimeOffset at, string? exceptId = null)
    {
        var month = contracts.MonthOf(at);
        if (contracts.InForce(homeId, month)?.Terms is not { PaymentPerHour: not null, Protected: false } terms)
        {
            return null;
        }

        // The seasons begin with December, March, June and September.
        var seasonStart = contracts.StartOf(month.PlusMonths(-(month.Month % MonthsPerSeason)));
        var cap = settings.Reliability.Cap with { HoursPerYear = terms.CapHours ?? settings.Reliability.Cap.HoursPerYear };
        return cap.HoursLeft(HoursUsed(at - Year), HoursUsed(seasonStart));

        double HoursUsed(DateTimeOffset since) => log.Of(homeId).Select(entry => entry.Activation).Sum(past => past switch
        {
            _ when past.Id == exceptId || past.ReleasedAt() <= since => 0,
            { Kind: ActivationKind.Outage } => past.HoursWithin(since, DateTimeOffset.MaxValue),
            { Kind: ActivationKind.Dispatch } => past.HoursWithin(since, DateTimeOffset.MaxValue) + SpreadHours,
            _ => 0,
        });
    }

    private double SpreadHours => settings.Activations.ReleaseSpread.TotalHours;

    private static long Watts(double kw) => (long)Math.Round(kw * 1000);

    // A home may be among the last to come back.
    private double HoursOff(DateTimeOffset start, DateTimeOffset end) => (end - start).TotalHours + SpreadHours;

    private DispatchCustomer? Candidate(HomeRecord home, DateTimeOffset now, DateTimeOffset end)
    {
        var isOffAlready = log.Of(home.Id)
            .Any(entry => entry.Activation.Kind == ActivationKind.Dispatch && entry.Activation.HoursWithin(now, end) > 0);
        var payment = contracts.InForce(home.Id, contracts.MonthOf(now))?.Terms.PaymentPerHour;
        if (isOffAlready || payment is null || HoursLeft(home.Id, now) is not { } hoursLeft)
        {
            return null;
        }

        // What a battery supplies is no relief to the grid, and a running appliance is not broken off.
        var drawKw = home.Report?.Devices.Where(device => device is ConsumerReport and not ApplianceReport)
            .Sum(device => device.PowerKw);
        var demandKw = Math.Clamp(drawKw ?? 0, 0, home.Report?.FuseKw ?? Bounds.MaxKw);
        return new DispatchCustomer(home.Id, Watts(demandKw), payment.Value) { HoursLeft = hoursLeft };
    }
}
