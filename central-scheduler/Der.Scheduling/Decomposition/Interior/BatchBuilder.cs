using System.Runtime.CompilerServices;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>Cuts stores' rules into boxes, each with one slope, and lays them side by side in vector lanes.</summary>
internal sealed class BatchBuilder(Zone zone)
{
    /// <summary>Two each of discharge and charge, either side of the preferred power; spill; and the state either side of its target.</summary>
    private const int PiecesPerStage = 7;

    private readonly Stage[] stages = new Stage[zone.Intervals];
    private readonly Piece[] pieces = new Piece[Lanes.Count * zone.Intervals * PiecesPerStage];
    private readonly Link[] links = new Link[zone.Intervals];
    private readonly bool[] used = new bool[zone.Intervals * PiecesPerStage];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StoreBatch Build(int[] devices)
    {
        Array.Clear(used);
        var length = 1;
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var device = devices[Math.Min(lane, devices.Length - 1)];
            var store = (Store)zone.Devices[device];
            store.Describe(stages);
            ForcedStart.Fix(store, stages);
            length = Math.Max(length, Array.FindLastIndex(stages, Matters) + 1);
            Cut(store, lane);
        }

        var boxes = new Box[used.AsSpan(0, length * PiecesPerStage).Count(true)];
        var next = 0;
        for (var t = 0; t < length; t++)
        {
            links[t].FirstCharge = next = Pack(boxes, next, t, 0, 2);
            links[t].FirstSpill = next = Pack(boxes, next, t, 2, 4);
            links[t].FirstState = next = Pack(boxes, next, t, 4, 5);
            links[t].End = next = Pack(boxes, next, t, 5, 7);
        }

        return new StoreBatch(zone, devices, links[..length], boxes);
    }

    /// <summary>Once a store can do nothing more, such as a car that has left, its stages can be left out.</summary>
    private static bool Matters(Stage stage) => stage.MinKw != 0 || stage.MaxKw != 0 || stage.LossKwh != 0 || stage.ShortfallWeight > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(Store store, int lane)
    {
        var shortfall = zone.Weights.ShortfallSlope(store, 0);
        var unfairness = store.SharesFairly ? zone.Weights.Unfairness : 0;
        var fullestBefore = store.StartKwh;
        for (var t = 0; t < stages.Length; t++)
        {
            ref readonly var stage = ref stages[t];
            var own = pieces.AsSpan(((lane * stages.Length) + t) * PiecesPerStage, PiecesPerStage);
            var hours = zone.Hours[t];
            var cost = (store.IsGenerator ? zone.Weights.Curtailment : 0) - stage.ValuePerKwh;
            var (least, most, preferred) = (stage.MinKw * hours, stage.MaxKw * hours, store.PreferredKw(t) * hours);
            Split(own, least, double.MinNative(most, 0), preferred, cost - store.WearPerKwh, store.DepartureCostPerKwh);
            Split(own[2..], double.MaxNative(least, 0), most, preferred, cost, store.DepartureCostPerKwh);
            own[4] = new Piece(stage.MaxSpillKwh, shortfall, unfairness);

            // A target below the fullest state leaves some energy owed for good, which makes each further kWh less fair.
            var aims = stage.ShortfallWeight > 0 || stage.ExcessCostPerKwh > 0;
            var target = aims ? double.ClampNative(stage.TargetKwh, stage.MinNeededKwh, stage.MaxNeededKwh) : stage.MaxNeededKwh;
            var owedSlope = shortfall + (unfairness * double.MaxNative(0, target - stage.TargetKwh));
            own[5] = new Piece(target - stage.MinNeededKwh, -stage.ExcessCostPerKwh, 0);
            own[6] = new Piece(stage.MaxNeededKwh - target, stage.ShortfallWeight * owedSlope, stage.ShortfallWeight * unfairness);

            Lanes.At(ref links[t].BaseKw, lane) = stage.MinKw;
            Lanes.At(ref links[t].Inflow, lane) = stage.LossKwh - store.StoredKwh(least) - (stage.MinNeededKwh - fullestBefore);
            fullestBefore = stage.MinNeededKwh;
            for (var i = 0; i < PiecesPerStage; i++)
            {
                used[(t * PiecesPerStage) + i] |= own[i].Width > Box.Sliver || i == 5;
            }
        }
    }

    /// <summary>Cuts a range at the preferred energy. A range that stays whole goes first, so that lanes need fewer boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Split(Span<Piece> two, double from, double to, double preferred, double cost, double departure)
    {
        var inside = departure > 0 && preferred > from + Box.Sliver && preferred < to - Box.Sliver;
        two[0] = inside
            ? new Piece(preferred - from, cost - departure, 0)
            : new Piece(to - from, cost + (preferred > (from + to) / 2 ? -departure : departure), 0);
        two[1] = new Piece(inside ? to - preferred : 0, cost + departure, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pack(Box[] boxes, int next, int t, int from, int to)
    {
        for (var at = (t * PiecesPerStage) + from; at < (t * PiecesPerStage) + to; at++)
        {
            if (!used[at])
            {
                continue;
            }

            ref var box = ref boxes[next++];
            for (var lane = 0; lane < Lanes.Count; lane++)
            {
                var piece = pieces[(lane * used.Length) + at];
                Lanes.At(ref box.High, lane) = double.MaxNative(piece.Width, Box.Sliver);
                Lanes.At(ref box.Cost, lane) = piece.Cost;
                Lanes.At(ref box.Curvature, lane) = piece.Curvature;
            }
        }

        return next;
    }

    private readonly record struct Piece(double Width, double Cost, double Curvature);
}
