using System.Numerics;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// One interval's energy balance, for one store in each lane: the state, less the state before, plus what is stored and spilt,
/// equals <see cref="Inflow"/>. Its boxes lie in the order discharge, charge, spill, state, and are in kWh.
/// </summary>
internal struct Link
{
    public int FirstCharge;
    public int FirstSpill;
    public int FirstState;
    public int End;

    /// <summary>The power with every box at its lower bound.</summary>
    public Vector<double> BaseKw;
    public Vector<double> Inflow;

    /// <summary>The balance's multiplier: what one more kWh needed costs.</summary>
    public Vector<double> Dual;
    public Vector<double> DualStep;

    /// <summary>The summed give of the power boxes: as the grid sees it, and with one side as the store does.</summary>
    public Vector<double> GridGive;
    public Vector<double> CrossGive;

    /// <summary>
    /// The factors of the tridiagonal system that joins the balances: one over the pivot, and the link to the next.
    /// </summary>
    public Vector<double> InversePivot;
    public Vector<double> Carry;

    /// <summary>The right-hand side of that system, and then its solution.</summary>
    public Vector<double> Work;

    /// <summary>The price of a kWh in the pass under way, and then the step of the energy taken.</summary>
    public Vector<double> Passed;
}
