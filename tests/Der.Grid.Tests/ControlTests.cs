using Der.Grid.Flow;
using static Der.Grid.Tests.Scripts;

namespace Der.Grid.Tests;

public class ControlTests
{
    /// <summary>About 21 A and 31 kvar flow without the capacitor, at a power factor of 0.87, and bus b has 961 V.</summary>
    private const string Bank = Line + """
        New Load.x bus1=b kv=1.732 kw=52 kvar=28
        New Capacitor.c bus1=b kv=1.732 kvar=20 states=[0]
        New LoadShape.signal mult=[0 1]
        New CapControl.k capacitor=c element=Line.ab terminal=2 ptratio=1 ctratio=1
        ~
        """;

    private const string Regulated = Source + """
        New Transformer.t buses=[a r] kvs=[(3 sqrt) (3 sqrt)] xhl=0.001 %loadloss=0.001
        New Line.rb r b r1=1 x1=2 r0=1 x0=2 c1=0 c0=0
        New Load.x bus1=b kv=1.732 kw=75 kvar=30 vminpu=0.8
        New RegControl.k transformer=t winding=2 ptratio=10 band=1 vreg=102
        ~
        """;

    [Theory]
    [InlineData("type=current onsetting=19 offsetting=10", 1)]
    [InlineData("type=current onsetting=25 offsetting=10 ctphase=max", 0)]
    [InlineData("type=voltage onsetting=970 offsetting=1000", 1)]
    [InlineData("type=volt onsetting=950 offsetting=1000 ptphase=avg", 0)]
    [InlineData("type=kvar terminal=1 onsetting=25 offsetting=-5", 1)]
    [InlineData("type=kvar terminal=1 onsetting=40 offsetting=-5", 0)]
    [InlineData("type=kvar terminal=1 onsetting=40 offsetting=-5 voltoverride=yes vmin=970 vmax=1050", 0)]
    [InlineData("type=kvar terminal=1 onsetting=40 offsetting=-5 voltoverride=yes vmin=970 vmax=1050 vbus=b", 1)]
    [InlineData("type=pf terminal=1 onsetting=0.9 offsetting=-0.95", 1)]
    [InlineData("type=pf terminal=1 onsetting=0.8 offsetting=-0.95", 0)]
    [InlineData("type=time onsetting=1 offsetting=3", 1)]
    [InlineData("type=time onsetting=22 offsetting=1", 0)]
    [InlineData("type=follow controlsignal=signal", 1)]
    [InlineData("type=voltage onsetting=970 offsetting=1000\nSet controlmode=off", 0)]
    [InlineData("type=voltage onsetting=966 offsetting=1000\nEdit Capacitor.c numsteps=4 states=[0 0 0 0]", 2)]
    [InlineData("type=voltage onsetting=900 offsetting=970\nClose Capacitor.c", 0)]
    public void Each_type_of_capacitor_control_switches_at_its_settings(string settings, int closedSteps)
    {
        var snapshot = Solve($"{Bank} {settings}", hour: 2);

        Assert.Equal(StepOutcome.Solved, snapshot.Results.Outcome(0));
        Assert.Equal(closedSteps, snapshot.Capacitors[0].ClosedSteps);
    }

    [Fact]
    public void A_capacitor_that_undoes_its_own_reason_is_reported() =>
        Assert.Equal(StepOutcome.ControlsHunting, Solve($"{Bank} type=voltage onsetting=965 offsetting=968").Results.Outcome(0));

    [Theory]
    [InlineData("", "r")]
    [InlineData("bus=b", "b")]
    [InlineData("ctprim=100 r=10 x=20", "b")]
    public void A_regulator_holds_the_voltage_that_it_senses(string settings, string bus) =>
        Assert.InRange(Solve($"{Regulated} {settings}").Volts(bus).Magnitude, 1015, 1025);

    [Theory]
    [InlineData("vreg=130", 16)]
    [InlineData("tapnum=-5 maxtapchange=0", -5)]
    [InlineData("\nSet controlmode=off", 0)]
    [InlineData("\nSolve\nSet controlmode=off\nLoad.x.kw=1", 3)]
    [InlineData("\nSolve\nTransformer.t.taps=[1 1.05]\nSet controlmode=off\nSolve", 8)]
    public void A_tap_ends_where_the_script_and_its_range_leave_it(string settings, int step) =>
        Assert.Equal(step, Solve($"{Regulated} {settings}").Taps[0].Step);

    [Fact]
    public void Steps_solved_side_by_side_move_the_taps_as_steps_solved_in_turn()
    {
        var feeder = TestFeeders.Parse(
            $"{Regulated} bus=b\nNew LoadShape.s mult=[1 1 0.2 0.3 1.2 1.1 0 1 1 0.5 0.6]\nLoad.x.daily=s");
        TimeSpan[] times = [.. Enumerable.Range(1, 11).Select(hour => TimeSpan.FromHours(hour))];
        var inTurn = new PowerFlow(feeder);

        var together = new PowerFlow(feeder).SolveModel(times);

        Assert.All(times.Index(), step =>
            Assert.Equal(inTurn.SolveModel([step.Item]).Watched(0)[0], together.Watched(step.Index)[0], 1e-5));
    }
}
