using System.Text;
using Der.Grid.Flow;
using static Der.Grid.Tests.Scripts;

namespace Der.Grid.Tests;

public class LanguageTests
{
    private const string Load = "New Load.x bus1=b kv=1.732 kw=90 pf=0.9\n";

    [Theory]
    [InlineData("NEW LOAD.X BUS1=B KV=1.732 KW=90 PF=0.9")]
    [InlineData("new object=load.x, bus1 = b,\tkv = 1.732 , kw= 90 pf =.9 ! kw=1")]
    [InlineData("New Load.x 3 b 1.732 90 0.9 // by position")]
    [InlineData("New \"Load.x\" bus1='b' kv={1.732} kw=(45 2 *) pf=[9 10 /]")]
    [InlineData("New Load.x bus1=b\n! comment\n\n~kv=1.732\nmore kw=90\nm pf=0.9")]
    [InlineData("New Load.x bus1=b kv=1.732\nLoad.x.kw=90 pf=0.9")]
    [InlineData("New Load.x.1 bus1=b kv=1.732\nLoad.x.1.kw=90\npf=0.9")]
    [InlineData("New Load.x bus1=b kv=1.732\nSelect Line.ab\nEdit Load.x kw=90 pf=0.9")]
    [InlineData("New Load.x1 bus1=b kv=1.732\nBatchEdit Load.x[0-9] kw=90 pf=0.9")]
    [InlineData("New Load.y bus1=b kv=1.732 kw=90 pf=0.9 enabled=no\nNew Load.x like=y")]
    [InlineData("/* New Load.y bus1=b\nkw=5 */ kw=6\n" + Load)]
    [InlineData("var @bus=b @kw=90\nNew Load.x bus1=@bus.1.2.3 kv=1.732 kw=@kw pf=0.9")]
    [InlineData("New Load.x bus1=b kv=1.732 kw=45 pf=0.9\nSet loadmult=2")]
    [InlineData(Load + "New Load.y bus1=b kv=1.732\nDisable Load.y")]
    [InlineData(Load + "Disable Load.*\nEnable Load.x")]
    [InlineData(Load + "Open Line.ab 2\nClose Line.ab term=2")]
    [InlineData(Load + "New SwtControl.s SwitchedObj=Line.ab action=open\nSwtControl.s.state=closed")]
    [InlineData(Load + "New Monitor.m Line.ab 1\nSolve\nShow voltages LN nodes\nPlot profile phases=all\nExport powers\nsummary")]
    [InlineData(Load + "New InvControl.c mode=voltvar enabled=false")]
    [InlineData("New\0 Load.x bus1=b kv=1.732 kw=90 pf=0.9\0\0\r\n\0\u001A")]
    public void Other_ways_to_write_a_circuit_give_the_same_voltages(string rest) =>
        AssertSameVoltages(Solve(Line + Load), Solve(Line + rest));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void A_model_from_Windows_reads_like_a_clean_one(string encoding)
    {
        using var folder = new ScratchFolder();
        folder.Write("Data Files/LINES.DSS", Line + "Redirect ..\\loads");
        folder.Write("Loads.dss", Load);
        var master = "! Bjørnøya\r\nClear\r\nCompile (C:\\Users\\Åse\\Data files\\lines.dss)\r\n";
        File.WriteAllText(folder.PathOf("Master.dss"), master, Encoding.GetEncoding(encoding));

        AssertSameVoltages(Solve(Line + Load), new PowerFlow(FeederFile.Read(folder.PathOf("Master.dss"))).SolveSnapshot());
    }

    [Theory]
    [InlineData("npts=3 interval=1 mult=[0.2 0.5 1]")]
    [InlineData("npts=3 minterval=60 mult=(file=one.txt)")]
    [InlineData("npts=3 sinterval=3600 mult=(file=table.csv, col=2, header=yes)")]
    [InlineData("csvfile=one.txt")]
    [InlineData("interval=0 csvfile=timed.csv")]
    [InlineData("hour=[1 3] mult=[0.25 0.75]")]
    [InlineData("mult=[2 5 10] action=normalize")]
    [InlineData("mult=[4 5 9] useactual=yes")]
    [InlineData("sngfile=values.sng")]
    [InlineData("mult=(dblfile=values.dbl)")]
    public void Every_form_of_load_shape_halves_the_load_in_its_second_hour(string shape)
    {
        using var folder = new ScratchFolder();
        folder.Write("one.txt", "0.2\r\n0.5\r\n1\r\n\r\n");
        folder.Write("table.csv", "hour,share\n1,0.2\n2,0.5\n3,1");
        folder.Write("timed.csv", "0,0\n4,1");
        File.WriteAllBytes(folder.PathOf("values.sng"), [.. new[] { 0.2f, 0.5f, 1 }.SelectMany(BitConverter.GetBytes)]);
        File.WriteAllBytes(folder.PathOf("values.dbl"), [.. new[] { 0.2, 0.5, 1 }.SelectMany(BitConverter.GetBytes)]);
        var master = folder.Write("Master.dss", $"{Source}New LoadShape.s {shape}\nNew Load.x bus1=a kv=1.732 kw=10 daily=s");

        Assert.Equal(5, FeederFile.Read(master).Loads[0].PowerAt(TimeSpan.FromHours(2)).Kw, 1e-9);
    }

    [Fact]
    public void A_model_without_voltage_bases_takes_them_from_its_ratings()
    {
        var snapshot = Solve("New Circuit.c basekv=22\nNew Transformer.t buses=[sourcebus low] kvs=[22 0.4]");

        Assert.All(snapshot.Nodes, node => Assert.Equal(1, node.Pu, 1e-5));
    }

    [Fact]
    public void Every_mistake_is_listed_with_its_line_and_element()
    {
        var errors = Errors(Source + """
            New Line.l1 bus1=a bus2=b linecode=missing
            New Load.x bus1=b kw=1,5 colour=red
            Nwe Load.y bus1=b
            New Lod.z bus1=b
            ~ kw=3
            Redirect nowhere.dss
            New Line.l2 bus1=a
            Set tolerence=1
            """);

        Assert.Equal([2, 3, 3, 4, 5, 7, 8, 9], errors.Select(error => error.Line));
        Assert.All(errors, error => Assert.EndsWith("Master.dss", error.File));
        Assert.Equal("Line.l1: linecode: 'LineCode.missing' has not been defined", errors[0].Cause);
        Assert.Equal("Line.l2: bus2 is missing", errors[6].Cause);
    }

    [Theory]
    [InlineData("New Isource.i bus1=b amps=10", "Isource.i")]
    [InlineData("New InvControl.c mode=voltvar", "InvControl.c")]
    [InlineData("New StorageController.c element=Line.ab", "StorageController.c")]
    [InlineData("New Generator.g bus1=b model=6 usermodel=IndMach012a", "Generator.g")]
    [InlineData("New PVSystem.p bus1=b controlmode=GFM", "PVSystem.p")]
    [InlineData("New Reactor.r bus1=b z1=[1 2] z2=[2 2]", "Reactor.r")]
    [InlineData("Reduce", "reduce")]
    [InlineData("Set longlinecorrection=yes", "longlinecorrection")]
    public void What_would_change_the_result_and_is_not_supported_is_refused(string command, string named)
    {
        var error = Assert.Single(Errors(Line + command));

        Assert.Equal(3, error.Line);
        Assert.Contains(named, error.Cause);
        Assert.Contains("not supported", error.Cause);
    }

    [Theory]
    [InlineData("New Line.ab length=2", "already defined")]
    [InlineData("New Transformer.t buses=[b c] xhl=0", "replaced by the default")]
    [InlineData("New Fuse.f monitoredobj=Line.ab", "never trip")]
    [InlineData("Solve mode=faultstudy", "not carried out")]
    [InlineData("BusCoords missing.csv", "no coordinates")]
    public void What_a_user_might_not_expect_gets_a_warning(string command, string cause) =>
        Assert.Contains(cause, Assert.Single(TestFeeders.Parse(Line + command).Warnings).Cause);

    [Fact]
    public void Files_that_redirect_to_each_other_are_named()
    {
        using var folder = new ScratchFolder();
        folder.Write("b.dss", "\nRedirect a.dss");

        var exception = Assert.Throws<Input.InputException>(() =>
            FeederFile.Read(folder.Write("a.dss", Source + "Redirect b.dss")));

        Assert.EndsWith("b.dss:2: the files redirect to each other in a cycle: a.dss -> b.dss -> a.dss", exception.Message);
    }

    [Fact]
    public void A_load_on_a_misspelt_bus_is_an_error() =>
        Assert.StartsWith("Load.x: bus 'bb' is on an island", Assert.Single(Errors(Line + "New Load.x bus1=bb")).Cause);

    [Theory]
    [InlineData("Open Line.ab 1")]
    [InlineData("Disable Line.ab")]
    [InlineData("New SwtControl.s SwitchedObj=Line.ab SwitchedTerm=2 normal=open")]
    [InlineData("New Fuse.f MonitoredObj=Line.ab state=[open open open]")]
    [InlineData("New Recloser.r MonitoredObj=Line.ab action=trip")]
    public void A_load_behind_an_open_switch_is_left_out_with_a_warning(string opening)
    {
        var feeder = TestFeeders.Parse(Line + Load + opening);

        Assert.Empty(feeder.Loads);
        Assert.Contains(feeder.Warnings, warning =>
            warning.Cause.StartsWith("Load.x: bus 'b' is on an island", StringComparison.Ordinal));
        AssertNear(0, new PowerFlow(feeder).SolveSnapshot().SourceKva());
    }

    [Fact]
    public void Opening_one_conductor_leaves_the_other_phases_supplied()
    {
        var snapshot = Solve(Line + "New Load.x bus1=b kv=(3 sqrt) kw=30 pf=1 model=2\nOpen Line.ab 1 2");

        AssertNear(1000 * 100 / new System.Numerics.Complex(101, 2), snapshot.Volts("b", 1));
        AssertNear(0, snapshot.Volts("b", 2));
    }
}
