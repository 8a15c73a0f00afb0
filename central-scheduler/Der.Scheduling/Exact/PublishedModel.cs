using System.Diagnostics;
using Der.Scheduling.Model;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Exact;

/// <summary>
/// The linear programme of chapter 6 of Zhang's thesis (University of Auckland, 2016), for comparison and research.
/// It has no deadlines and splits runs, so real devices cannot follow its plans. It ignores the live-use fields of devices.
/// </summary>
public static class PublishedModel
{
    /// <returns>Null if no plan keeps every limit, since this model has no way to report a breach or a shortfall.</returns>
    /// <exception cref="TimeoutException">The time limit ran out, or the solver gave up.</exception>
    public static Plan? Solve(Scenario scenario, TimeSpan? timeLimit, CancellationToken cancellationToken)
    {
        var clock = Stopwatch.StartNew();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        stop.CancelAfter(timeLimit ?? Timeout.InfiniteTimeSpan);

        var (program, loss) = (new LinearProgram(), new Expression());
        DeviceColumns[] devices = [.. scenario.Devices.Select(device => new PublishedColumns(device, scenario, program, loss))];
        var limits = new LazyLimits(new Problem(scenario), program, devices, breach: null);
        using var session = new HighsSession(program, stop.Token);
        var answer = session.Relax(loss);
        while (answer.Values is not null && limits.AddBroken(answer.Values))
        {
            answer = session.Relax(loss);
        }

        cancellationToken.ThrowIfCancellationRequested();
        if (answer.Values is not { } values)
        {
            return answer.Outcome == Outcome.Infeasible
                ? null
                : throw new TimeoutException("The published model was not solved.");
        }

        var plans = scenario.Devices.Zip(devices, (device, columns) => new DevicePlan(device.Id, columns.PowersAt(values))
        {
            MarginalValue = device is Job ? columns.MarginalValue(answer.Duals) : null,
        });
        return new Plan
        {
            Objective = -answer.Bound,
            Bound = -answer.Bound,
            ShortfallKwh = 0,
            CurtailedKwh = 0,
            Devices = [.. plans],
            IntervalHours = scenario.IntervalHours,
            Solver = SolverKind.Exact,
            SolveSeconds = clock.Elapsed.TotalSeconds,
        };
    }

    private sealed class PublishedColumns : DeviceColumns
    {
        private readonly int firstBalanceRow;

        public PublishedColumns(Device device, Scenario scenario, LinearProgram program, Expression loss)
            : base(scenario.IntervalHours.Count)
        {
            firstBalanceRow = program.Rows.Count;
            if (device is Consumer consumer)
            {
                Formulate(consumer, scenario.IntervalHours, program, loss);
            }
            else if (device is Pv panels)
            {
                for (var t = 0; t < PowerKw.Length; t++)
                {
                    PowerKw[t].Constant = -panels.PeakKw * (panels.Factor ?? scenario.PvFactor)[t];
                }
            }
        }

        public override double MarginalValue(double[] duals) => -duals[firstBalanceRow];

        private static (double CapacityKwh, double LossKw) StoreOf(Consumer device, int interval) => device switch
        {
            Car car => (car.CapacityKwh, 0),
            WaterHeater tank => (tank.CapacityKwh, tank.LossKw),
            Thermostat room => (room.CapacityKwh, room.LossKw[interval]),
            Battery battery => (battery.CapacityKwh, 0),

            // An appliance never needs more than at the start. Stating that bound would only blur its marginal value.
            _ => (double.PositiveInfinity, 0),
        };

        private void Formulate(Consumer device, IReadOnlyList<double> hours, LinearProgram program, Expression loss)
        {
            var topKw = device is Car { FastKw: { } fastKw } car && car.NeededKwh / car.MaxKw > car.DeadlineHours
                ? fastKw
                : device.MaxKw;
            double elapsedHours = 0, summedSlackHours = 0;
            int? previous = null;
            for (var t = 0; t < hours.Count; t++)
            {
                elapsedHours += hours[t];
                summedSlackHours += device is Job job ? job.DeadlineHours - (job.NeededKwh / topKw) - elapsedHours : 0;
                var (capacityKwh, lossKw) = StoreOf(device, t);
                var power = program.AddColumn(device is Battery battery ? -battery.DischargeKw : 0, topKw);
                var needed = program.AddColumn(0, capacityKwh);
                PowerKw[t].Add(power, 1);
                loss.Add(power, -summedSlackHours * hours[t]);

                Term[] carried = previous is { } before ? [new Term(before, -1)] : [];
                var addedKwh = (lossKw * hours[t]) + (t == 0 ? device.NeededKwh : 0);
                program.AddEqual(addedKwh, [new Term(needed, 1), new Term(power, hours[t]), .. carried]);
                previous = needed;
            }
        }
    }
}
