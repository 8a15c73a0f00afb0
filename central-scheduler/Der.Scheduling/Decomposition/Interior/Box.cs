using System.Numerics;
using System.Runtime.CompilerServices;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// A variable between two bounds, for one device in each vector lane. The method keeps each distance to a bound, times that
/// bound's dual, near a common target that shrinks to zero.
/// </summary>
internal struct Box
{
    /// <summary>The width in a lane that lacks this variable. It is too small to matter, so such lanes need no masks.</summary>
    public const double Sliver = 1e-10;

    /// <summary>The distance from the lower bound, which is the variable's value.</summary>
    public Vector<double> Low;
    public Vector<double> High;
    public Vector<double> LowDual;
    public Vector<double> HighDual;
    public Vector<double> Cost;
    public Vector<double> Curvature;

    /// <summary>How far the variable falls when its cost rises by one.</summary>
    public Vector<double> Give;
    public Vector<double> Step;

    /// <summary>The target for <see cref="Low"/> times <see cref="LowDual"/>, divided by the former.</summary>
    public Vector<double> LowPush;
    public Vector<double> HighPush;

    public readonly Vector<double> Gap => (Low * LowDual) + (High * HighDual);

    /// <summary>Moves to where the barrier balances the variable's cost plus a price.</summary>
    public void Centre(Vector<double> price, double target)
    {
        var width = Low + High;
        var cost = Cost + price;
        var pull = Vector.Abs(cost) * width;
        var twice = new Vector<double>(2 * target);
        var near = twice * width / (pull + twice + Vector.SquareRoot((pull * pull) + (twice * twice)));
        var dear = Vector.GreaterThan(cost, Vector<double>.Zero);
        Low = Vector.ConditionalSelect(dear, near, width - near);
        High = Vector.ConditionalSelect(dear, width - near, near);
        LowDual = new Vector<double>(target) / Low;
        HighDual = new Vector<double>(target) / High;
    }

    /// <summary>Gives one lane a smaller width, and centres it there with its duals still in balance.</summary>
    public void Narrow(int lane, double width, double target)
    {
        var narrow = new Box { High = new Vector<double>(Math.Max(width, Sliver)), Cost = LowDual - HighDual };
        narrow.Centre(Vector<double>.Zero, target);
        Lanes.At(ref Low, lane) = narrow.Low[lane];
        Lanes.At(ref High, lane) = narrow.High[lane];
        Lanes.At(ref LowDual, lane) = narrow.LowDual[lane];
        Lanes.At(ref HighDual, lane) = narrow.HighDual[lane];
    }

    /// <summary>Moves away from the bounds, as little as it takes for both products to reach a target.</summary>
    public void Loosen(double target, double farthest)
    {
        var goal = new Vector<double>(target);
        var most = Vector.Min(new Vector<double>(farthest), (Low + High) / 2);
        var up = Vector.Max(Vector.Min(goal / LowDual, most) - Low, Vector<double>.Zero);
        var down = Vector.Max(Vector.Min(goal / HighDual, most) - High, Vector<double>.Zero);
        Low += up - down;
        High += down - up;
        LowDual = Vector.Max(LowDual, goal / Low);
        HighDual = Vector.Max(HighDual, goal / High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(Vector<double> primal, Vector<double> dual)
    {
        var scaled = Step / (Low * High);
        LowDual += dual * (LowPush - LowDual - (LowDual * High * scaled));
        HighDual += dual * (HighPush - HighDual + (HighDual * Low * scaled));
        Low += primal * Step;
        High -= primal * Step;
    }

    /// <summary>Starts a step towards the optimum at today's price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Predict(Vector<double> price)
    {
        var both = Low * High;
        var slope = Cost + (Curvature * Low) + price;
        Give = both / ((LowDual * High) + (HighDual * Low) + (Curvature * both));
        Step = -Give * slope;
    }

    /// <summary>Bends the step towards a target, allowing for a share of its second-order error. Returns the change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Correct(Vector<double> target, Vector<double> trust)
    {
        var inverse = Vector<double>.One / (Low * High);
        var (overLow, overHigh) = (High * inverse, Low * inverse);
        var trusted = trust * Step;
        LowPush = (target + (trusted * LowDual * (Vector<double>.One + (Step * overLow)))) * overLow;
        HighPush = (target - (trusted * HighDual * (Vector<double>.One - (Step * overHigh)))) * overHigh;
        var change = Give * (LowPush - HighPush);
        Step += change;
        return change;
    }

    /// <summary>Raises two running maxima to the shares of the way to a bound that a full step would cover.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Measure(ref Vector<double> primal, ref Vector<double> dual)
    {
        var scaled = Step / (Low * High);
        var (ofLow, ofHigh) = (High * scaled, Low * scaled);
        var inverse = Vector<double>.One / (LowDual * HighDual);
        primal = Vector.MaxNative(primal, Vector.MaxNative(-ofLow, ofHigh));
        var falls = Vector.MaxNative(ofLow - (LowPush * HighDual * inverse), -ofHigh - (HighPush * LowDual * inverse));
        dual = Vector.MaxNative(dual, Vector<double>.One + falls);
    }
}
