using Der.Input.Documents;
using Der.Protocol;
using Bounds = Der.Protocol.Bounds;

namespace Der.Operations.Activations;

/// <summary>Finds what is wrong with a request in itself.</summary>
internal static class RequestRules
{
    /// <summary>A preview must reach that far, and no plan covers more than a week.</summary>
    public static readonly TimeSpan LongestNotice = TimeSpan.FromDays(6);
    public static readonly TimeSpan Longest = TimeSpan.FromDays(366);
    public static readonly TimeSpan Shortest = TimeSpan.FromMinutes(1);

    private const double MaxReductionKw = 1e7;

    public static IEnumerable<string> FindFaults(ActivationRequest request, DateTimeOffset now)
    {
        var isStated = request.Kind is ActivationKind.ImportLimit or ActivationKind.ExportLimit;
        var isDispatch = request.Kind == ActivationKind.Dispatch;
        (bool IsBroken, string Cause)[] rules =
        [
            (!Topic.IsValidId(request.Id),
                $"the id {Wording.Quote(request.Id)} is not 1 to 64 letters, digits, dots, hyphens or underscores"),
            (!Enum.IsDefined(request.Kind), "the kind is unknown"),
            (request.Reason?.Length > Bounds.MaxReasonLength, $"the reason is longer than {Bounds.MaxReasonLength} characters"),
            (request is { Radial: not null, Homes: not null }, "give a radial or homes, not both"),
            (request.Homes is [], "the list of homes is empty; leave it out to cover the whole zone"),
            (isStated && request.LimitKw is not (>= 0 and <= Bounds.MaxKw), $"the limit must be from 0 to {Bounds.MaxKw} kW"),
            (!isStated && (request.LimitKw ?? request.AveragingSeconds) is not null,
                "only an import or export limit takes a limit in kW or an averaging time"),
            (request.Covers is not null && request.Kind != ActivationKind.ImportLimit,
                "only an import limit can say what it covers"),
            (request.Covers is { } covers && !Enum.IsDefined(covers),
                "a limit covers the connection or the controllable devices"),
            (request.AveragingSeconds is not (null or (>= 1 and < 300) or 300 or 600 or 900 or 1200 or 1800 or 3600),
                "the averaging time must be under 5 minutes, or 5, 10, 15, 20, 30 or 60 of them"),
            (isDispatch && request.ReductionKw is not (>= 0.001 and <= MaxReductionKw),
                $"the reduction must be from 0.001 to {MaxReductionKw:N0} kW"),
            (request.OvershootKw is not (null or (>= 0 and <= MaxReductionKw)),
                $"the overshoot must be from 0 to {MaxReductionKw:N0} kW"),
            (!isDispatch && (request.ReductionKw ?? request.OvershootKw) is not null,
                "only a dispatch takes a reduction or an overshoot"),
            (isDispatch && request.Start is not null, "a dispatch chooses by the present load, so it starts now"),
        ];
        return rules.Where(rule => rule.IsBroken).Select(rule => rule.Cause).Concat(FindFaultsInTimes(request, now));
    }

    /// <summary>For a request with no faults. Nobody can be held to a limit, or billed by it, before it was announced.</summary>
    public static (DateTimeOffset Start, DateTimeOffset? End) PeriodOf(ActivationRequest request, DateTimeOffset now)
    {
        var asked = (request.Start ?? now).ToUniversalTime();
        var start = asked < now && request.Kind != ActivationKind.Outage ? now : asked;
        return (start, request.Minutes is { } minutes ? asked.AddMinutes(minutes) : request.End?.ToUniversalTime());
    }

    private static IEnumerable<string> FindFaultsInTimes(ActivationRequest request, DateTimeOffset now)
    {
        if (request is { End: not null, Minutes: not null })
        {
            return ["give an end or a duration, not both"];
        }

        if (request.Start > now + LongestNotice || request.Start < now - Longest)
        {
            return [$"the start must lie within the next {LongestNotice.Days} days, or for an outage within the past year"];
        }

        if (request.Minutes is { } minutes && !(minutes >= Shortest.TotalMinutes && minutes <= Longest.TotalMinutes))
        {
            return [$"it must last between a minute and {Longest.Days} days"];
        }

        var (start, end) = PeriodOf(request, now);
        return request.Kind switch
        {
            ActivationKind.Outage when request.Start is null || !(end <= now) =>
                ["an outage needs its start, and an end that has passed"],
            ActivationKind.Dispatch when end is null =>
                ["a dispatch needs an end, so that it can be held against the caps on hours"],
            not ActivationKind.Outage when end <= now => [$"its end, {end:u}, has passed"],
            _ when end - start < Shortest || end - start > Longest =>
                [$"it must end between a minute and {Longest.Days} days after it starts"],
            _ => [],
        };
    }
}
