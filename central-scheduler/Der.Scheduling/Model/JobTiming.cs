using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>When a job may run, and the time value of its energy.</summary>
internal sealed class JobTiming
{
    /// <summary>More than a job gains by waiting, so that only congestion pushes it into its safety margin.</summary>
    private const double MarginCostPerKwh = 100;

    private readonly double waitedHours;
    private readonly double latestStartAge;
    private readonly double marginHours;

    /// <param name="earliestHours">The first moment at which the job can take energy.</param>
    /// <param name="runHours">Its energy over its top power.</param>
    /// <param name="finishHours">
    /// How long it takes to finish, if losses make that longer than <paramref name="runHours"/>.
    /// </param>
    public JobTiming(Job job, double earliestHours, double runHours, double? finishHours = null)
    {
        var overdue = job.DeadlineHours <= Horizon.Instant;
        EarliestHours = earliestHours;
        DeadlineHours = overdue ? earliestHours + (finishHours ?? runHours) : job.DeadlineHours;
        waitedHours = job.WaitedHours;
        latestStartAge = waitedHours + (job.LatestStartHours ?? DeadlineHours - runHours);
        marginHours = overdue ? 0 : job.MarginHours;
    }

    public double EarliestHours { get; }

    /// <summary>For an overdue job, the earliest that it can still meet.</summary>
    public double DeadlineHours { get; }

    public static double EarliestFor(Job job) => Math.Max(0, Math.Max(job.AvailableHours, job.StayOffHours));

    public double ValuePerKwh(Horizon horizon, int interval)
    {
        var open = horizon.Share(interval, 0, DeadlineHours);
        if (open == 0)
        {
            return 0;
        }

        var age = waitedHours + horizon.Starts[interval] + (horizon.Hours[interval] * open / 2);
        var inMargin = marginHours > 0 ? horizon.Share(interval, DeadlineHours - marginHours, DeadlineHours) / open : 0;
        return (latestStartAge * age) - (age * age / 2) - (MarginCostPerKwh * inMargin);
    }
}
