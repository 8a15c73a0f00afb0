using Der.Grid.Numerics;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Geometry;

/// <summary>
/// The conductors of a line and where they lie, from which its matrices follow as in Kersting's Distribution System Modeling
/// and Analysis.
/// </summary>
/// <param name="Phases">The first conductors. Only these count as cables.</param>
internal sealed record CrossSection(Conductor[] Conductors, Position[] Positions, int Phases)
{
    public const double Permittivity = 8.854e-12;

    /// <summary>
    /// Per metre. Conductors after the first <paramref name="kept"/>, and all screens, are earthed at both ends.
    /// </summary>
    public (ComplexMatrix Ohms, ComplexMatrix Nanofarads) Matrices(Earth earth, int kept)
    {
        (int Core, Screen Screen)[] screens = [.. Screens()];
        Check(isOverhead: screens.Length == 0);
        var count = Conductors.Length;
        var ohms = ComplexMatrix.Create(count + screens.Length, (row, column) =>
            Ohms(Math.Max(row, column), Math.Min(row, column)));
        var farads = screens.Length == 0
            ? OverheadFarads()
            : ComplexMatrix.Create(count, (i, j) => i == j && i < Phases ? Conductors[i].Screen?.FaradsPerMetre ?? 0 : 0);
        return (ohms.ReducedTo(kept), farads.Leading(kept).Times(1e9));

        Complex Ohms(int later, int earlier)
        {
            var (first, second) = (Core(later), Core(earlier));
            var metres = Positions[first].DistanceTo(Positions[second]);
            var screen = later < count ? null : screens[later - count].Screen;
            if (later == earlier)
            {
                var resistance = screen?.Ohms ?? earth.Resistance(Conductors[first]);
                return resistance + Loop(screen?.MeanRadius ?? Conductors[first].MeanRadius);
            }

            return screen is null || earlier >= count
                ? Loop(metres)
                : Loop(first == second ? screen.Radius : screen.DistanceTo(metres));

            Complex Loop(double distance) => earth.LoopOhms(Positions[first], Positions[second], distance);
        }

        int Core(int index) => index < count ? index : screens[index - count].Core;
    }

    private IEnumerable<(int Core, Screen Screen)> Screens()
    {
        for (var index = 0; index < Math.Min(Phases, Conductors.Length); index++)
        {
            if (Conductors[index].Screen is { } screen)
            {
                yield return (index, screen);
            }
        }
    }

    private void Check(bool isOverhead)
    {
        for (var index = 0; index < Conductors.Length; index++)
        {
            if (isOverhead && Positions[index].Height <= 0)
            {
                throw new DssException($"conductor {index + 1} is a bare wire, so its height must be above zero");
            }

            for (var other = 0; other < index; other++)
            {
                if (Positions[index].DistanceTo(Positions[other]) < Conductors[index].Radius + Conductors[other].Radius)
                {
                    throw new DssException($"conductors {other + 1} and {index + 1} overlap; check their positions and units");
                }
            }
        }
    }

    // The inverse of Maxwell's potential coefficients.
    private ComplexMatrix OverheadFarads()
    {
        var potentials = ComplexMatrix.Create(Conductors.Length, (i, j) =>
        {
            var metres = i == j ? Conductors[i].CapacitanceRadius : Positions[i].DistanceTo(Positions[j]);
            return Math.Log(Positions[i].DistanceTo(Positions[j].Image) / metres) / (Math.Tau * Permittivity);
        });
        return potentials.Inverse() ?? throw new DssException("its conductors' positions give no capacitance");
    }
}
