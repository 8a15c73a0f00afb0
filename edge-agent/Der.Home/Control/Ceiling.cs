using Der.Protocol;

namespace Der.Home.Control;

/// <summary>The most power that the controlled devices together may take, or give, and the limit that says so.</summary>
internal readonly record struct Ceiling(double Kw, Reason Reason)
{
    public static Ceiling None { get; } = new(double.PositiveInfinity, Reason.OwnControl);

    /// <summary>
    /// The tightest of the fuse and the DSO's limits. They are applied to the present power, which also keeps any mean.
    /// </summary>
    /// <param name="otherKw">What the uncontrolled load contributes in that direction.</param>
    public static Ceiling Hard(FlowDirection direction, double? fuseKw, HomeSnapshot home, double otherKw)
    {
        var ceiling = fuseKw is { } fuse ? new Ceiling(fuse - otherKw, Reason.Fuse) : None;
        foreach (var limit in home.Limits?.Limits ?? [])
        {
            if (limit.Direction == direction && limit.IsInForceAt(home.Moment.Now))
            {
                var roomKw = limit.Covers == LimitScope.Connection ? limit.LimitKw - otherKw : limit.LimitKw;
                ceiling = ceiling.Lowest(new Ceiling(roomKw, Reason.DsoLimit));
            }
        }

        return ceiling;
    }

    public Ceiling Lowest(Ceiling other) => other.Kw < Kw ? other : this;

    public Ceiling Plus(double kw) => this with { Kw = Kw + kw };
}
