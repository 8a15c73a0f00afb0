using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Responses;

/// <summary>The either-or choices of a plan that devices can follow, to be kept while the rest is planned again.</summary>
internal sealed class Choices(Zone zone, double[][] powersKw, double[] sitePricesPerKw)
{
    public double[][] PowersKw => powersKw;

    public void Narrow(int device, Span<Stage> stages) => Commitment.Keep(
        (Store)zone.Devices[device], stages, powersKw[device], sitePricesPerKw.Row(zone.Sites.Of[device], zone.Intervals));
}
