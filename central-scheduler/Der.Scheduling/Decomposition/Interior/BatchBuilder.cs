using System.Numerics;
using System.Runtime.CompilerServices;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>What all blocks need to set up their parts.</summary>
/// <param name="Target">The gap of each pair at the start.</param>
internal sealed record Setup(Zone Zone, Scope Scope, Exchange Exchange, double Target, Arena<Link> Links, Arena<Box> Boxes);

/// <summary>Cuts stores' rules into boxes, each with one slope, and lays them side by side in vector lanes.</summary>
internal sealed class BatchBuilder(Setup setup)
{
    // An interval has two pieces each of discharge and charge, either side of the preferred power; one of spill; and two of the
    // state, either side of its target.
    private const int FirstCharge = 2;
    private const int FirstSpill = 4;
    private const int FirstState = 5;
    private const int PiecesPerStage = 7;

    private readonly Zone zone = setup.Zone;
    private readonly Stage[] stages = new Stage[setup.Zone.Intervals];
    private readonly Piece[] pieces = new Piece[setup.Zone.Intervals * PiecesPerStage];
    private readonly Link[] links = new Link[setup.Zone.Intervals];

    /// <summary>Stores of one type and like length need the same boxes, so few lanes are wasted.</summary>
    public IEnumerable<StoreBatch> Build(IEnumerable<int> stores) =>
        stores.Select(device => (Device: device, Length: LengthOf(device)))
            .GroupBy(store => zone.Devices[store.Device].Device.GetType())
            .SelectMany(kind => kind.OrderByDescending(store => store.Length).Chunk(Lanes.Count))
            .Select(chunk => Build(Array.ConvertAll(chunk, store => store.Device), chunk[0].Length));

    private int LengthOf(int device)
    {
        var store = (Store)zone.Devices[device];
        if (store.Timing is null)
        {
            return stages.Length;
        }

        store.Describe(stages);
        return setup.Scope.LengthOf(store, stages);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private StoreBatch Build(int[] devices, int length)
    {
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var store = (Store)zone.Devices[devices[Math.Min(lane, devices.Length - 1)]];
            store.Describe(stages);
            ForcedStart.Fix(store, stages);
            Cut(store, lane, length);
        }

        var count = 0;
        for (var at = 0; at < length * PiecesPerStage; at++)
        {
            count += IsUsed(at) ? 1 : 0;
        }

        var batch = new StoreBatch(zone, devices, setup.Links.Take(length), setup.Boxes.Take(count));
        for (int t = 0, next = 0; t < length; t++)
        {
            links[t].FirstCharge = next = Pack(batch.Boxes, next, t, 0, FirstCharge);
            links[t].FirstSpill = next = Pack(batch.Boxes, next, t, FirstCharge, FirstSpill);
            links[t].FirstState = next = Pack(batch.Boxes, next, t, FirstSpill, FirstState);
            links[t].End = next = Pack(batch.Boxes, next, t, FirstState, PiecesPerStage);
        }

        links.AsSpan(0, length).CopyTo(batch.Links);
        return batch;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(Store store, int lane, int length)
    {
        var shortfall = zone.Weights.ShortfallSlope(store, 0);
        var unfairness = store.SharesFairly ? zone.Weights.Unfairness : 0;
        var curtailment = store.IsGenerator ? zone.Weights.Curtailment : 0;
        var fullestBefore = store.StartKwh;
        for (var t = 0; t < length; t++)
        {
            ref readonly var stage = ref stages[t];
            var own = pieces.AsSpan(t * PiecesPerStage, PiecesPerStage);
            var hours = zone.Hours[t];
            var (cost, departure) = (curtailment - stage.ValuePerKwh, store.DepartureCostPerKwh);
            var (least, most, preferred) = (stage.MinKw * hours, stage.MaxKw * hours, store.PreferredKw(t) * hours);
            Split(own, lane, least, double.MinNative(most, 0), preferred, cost - store.WearPerKwh, departure);
            Split(own[FirstCharge..], lane, double.MaxNative(least, 0), most, preferred, cost, departure);
            own[FirstSpill].Set(lane, stage.MaxSpillKwh, shortfall);

            // A target below the fullest state leaves some energy owed for good, which makes each further kWh less fair.
            var aims = stage.ShortfallWeight > 0 || stage.ExcessCostPerKwh > 0;
            var target = aims ? double.ClampNative(stage.TargetKwh, stage.MinNeededKwh, stage.MaxNeededKwh) : stage.MaxNeededKwh;
            var owedSlope = shortfall + (unfairness * double.MaxNative(0, target - stage.TargetKwh));
            own[FirstState].Set(lane, target - stage.MinNeededKwh, -stage.ExcessCostPerKwh);
            own[FirstState + 1].Set(lane, stage.MaxNeededKwh - target, stage.ShortfallWeight * owedSlope);

            Lanes.At(ref links[t].BaseKw, lane) = stage.MinKw;
            Lanes.At(ref links[t].Inflow, lane) = stage.LossKwh - store.StoredKwh(least) - (stage.MinNeededKwh - fullestBefore);
            fullestBefore = stage.MinNeededKwh;
        }
    }

    /// <summary>
    /// Cuts a range at the preferred energy. A range that stays whole goes first, so that lanes need fewer boxes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Split(Span<Piece> two, int lane, double from, double to, double preferred, double cost, double departure)
    {
        var inside = departure > 0 && preferred > from + Box.Sliver && preferred < to - Box.Sliver;
        var isBelow = inside || preferred > (from + to) / 2;
        two[0].Set(lane, (inside ? preferred : to) - from, isBelow ? cost - departure : cost + departure);
        two[1].Set(lane, inside ? to - preferred : 0, cost + departure);
    }

    /// <summary>Every interval has a state, even if it cannot move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsUsed(int at) =>
        Vector.GreaterThanAny(pieces[at].Width, new Vector<double>(Box.Sliver)) || at % PiecesPerStage == FirstState;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pack(Span<Box> boxes, int next, int t, int from, int to)
    {
        for (var at = (t * PiecesPerStage) + from; at < (t * PiecesPerStage) + to; at++)
        {
            if (IsUsed(at))
            {
                var width = Vector.MaxNative(pieces[at].Width, new Vector<double>(Box.Sliver));
                boxes[next++] = Box.Centred(width, pieces[at].Cost, setup.Target);
            }
        }

        return next;
    }

    private struct Piece
    {
        public Vector<double> Width;
        public Vector<double> Cost;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Set(int lane, double width, double cost)
        {
            Lanes.At(ref Width, lane) = width;
            Lanes.At(ref Cost, lane) = cost;
        }
    }
}
