using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

namespace Der.Scheduling.Tests.Rules;

/// <summary>Runs a theory once with each solver.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class BothSolversAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod, DisposalTracker disposalTracker) =>
        new([new TheoryDataRow(SolverKind.Exact), new TheoryDataRow(SolverKind.Decomposition)]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
