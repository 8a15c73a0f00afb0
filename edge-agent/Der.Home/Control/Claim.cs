using Der.Home.Limits;

namespace Der.Home.Control;

/// <summary>A load's demand, and what the load is doing now.</summary>
/// <param name="GrantedKw">What it has been allowed so far.</param>
internal readonly record struct Claim(Place Place, Demand Demand, double MeasuredKw, double GrantedKw)
{
    /// <summary>Its place in the household's shedding order. The highest is kept longest.</summary>
    public int KeepRank { get; init; }

    public bool IsDrawing => Math.Max(MeasuredKw, GrantedKw) > 0.2 * Demand.MinKw;

    /// <summary>The grant that would be no rise.</summary>
    public double PresentKw => IsDrawing ? Math.Max(Demand.MinKw, GrantedKw > 0 ? GrantedKw : MeasuredKw) : 0;
}
