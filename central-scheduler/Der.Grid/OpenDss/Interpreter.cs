using System.Runtime.InteropServices;
using Der.Grid.OpenDss.Definitions;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss;

/// <summary>Carries out one command at a time.</summary>
internal sealed class Interpreter
{
    private static readonly Vocabulary Commands = new("""
        new edit more m ~ select -save -show solve enable disable -plot -reset compile set -dump open close redirect -help -quit
        -? -next -panel -sample clear -about calcvoltagebases setkvbase -buildy -get -init -export -fileedit -voltages -currents
        -powers -seqvoltages -seqcurrents -seqpowers -losses -phaselosses -cktlosses allocateloads -formedit -totals -capacity
        -classes -userclasses -zsc -zsc10 -zscrefresh -ysc -puvoltages -varvalues -varnames buscoords -makebuslist makeposseq
        reduce -interpolate -alignfile -top -rotate -vdiff -summary -distribute -di_plot -comparecases -yearlycurves cd
        -visualize -closedi -doscmd estimate reconductor -_initsnap -_solvenocontrol -_samplecontrols _docontrolactions
        -_showcontrolqueue -_solvedirect -_solvepflow -addbusmarker -uuids -guids setloadandgenkv -cvrtloadshapes -nodediff
        rephase setbusxy -updatestorage -obfuscate latlongcoords batchedit -pstcalc -variable -reprocessbuses -clearbusmarkers
        -relcalc var -cleanup -finishtimestep -nodelist -connect -disconnect remove -calcincmatrix -calcincmatrix_o
        -refine_buslevels -calclaplacian -exportoverloads -exportvviolations -zsc012 -allpceatbus -allpdeatbus -totalpowers
        -comhelp -giscoords clearall -wait solveall -abort -addmarker
        """);

    /// <summary>Bounds the time spent on solutions in the middle of a script: the objects of all of them together.</summary>
    private const long MaxObjectsSolved = 1_000_000;

    private static readonly double[] DefaultBaseKvChoices = [0.208, 0.48, 12.47, 24.9, 34.5, 115, 230];

    private readonly OpenDssReader reader;
    private readonly Dictionary<string, Value> variables = new(StringComparer.OrdinalIgnoreCase);
    private ObjectEditor editor;
    private long objectsSolved;

    /// <summary>
    /// A Solve is carried out only if the script goes on to change the circuit, which then starts from its taps.
    /// </summary>
    private bool isSolvePending;

    public Interpreter(OpenDssReader reader)
    {
        this.reader = reader;
        Script = new Script(reader.Files, baseHz: 60);
        editor = new ObjectEditor(Script, reader.Report);
    }

    public Script Script { get; private set; }

    public void Run(List<Parameter> line)
    {
        var parameters = CollectionsMarshal.AsSpan(line);
        foreach (ref var parameter in parameters)
        {
            parameter = parameter.Value.Text is ['@', ..] ? parameter with { Value = Substitute(parameter.Value) } : parameter;
        }

        if (parameters[0].Name is { } target)
        {
            FinishSolve();
            Assign(target, parameters);
            return;
        }

        var command = Commands.Find(parameters[0].Value.Text)
            ?? throw new DssException($"{parameters[0].Value.Quoted} is not a command");
        if (Commands.HasEffect(command))
        {
            Run(Commands[command], parameters[1..]);
        }
    }

    private static Value First(ReadOnlySpan<Parameter> parameters, string what) =>
        parameters is [var first, ..] ? first.Value : throw new DssException($"{what} is missing");

    private static Value Element(ReadOnlySpan<Parameter> parameters) => First(parameters, "the element");

    private void Run(string command, ReadOnlySpan<Parameter> parameters)
    {
        if (command is "new" or "edit" or "more" or "m" or "~" or "batchedit" or "enable" or "disable" or "open" or "close")
        {
            FinishSolve();
        }

        switch (command)
        {
            case "new": editor.New(Element(parameters), parameters[1..], reader.Place.File, reader.Place.Line); break;
            case "edit": editor.Select(Element(parameters)); editor.Continue(parameters[1..]); break;
            case "more" or "m" or "~": editor.Continue(parameters); break;
            case "select": editor.Select(Element(parameters)); break;
            case "batchedit": editor.EditMatching(Element(parameters), parameters[1..]); break;
            case "enable" or "disable": editor.Enable(Element(parameters), command == "enable"); break;
            case "open" or "close": Switch(parameters, isClosed: command == "close"); break;
            case "redirect" or "compile":
                reader.Include(reader.Files.Find(First(parameters, "the file").Text), command == "compile");
                break;
            case "cd": ChangeFolder(First(parameters, "the folder")); break;
            case "set": SetOptions(parameters); break;
            case "solve" or "solveall":
                SetOptions(parameters);
                isSolvePending |= Script.Options is { Mode: "snapshot", ControlsAct: true };
                break;
            case "allocateloads": AllocateLoads(); break;
            case "clear" or "clearall": Clear(); break;
            case "calcvoltagebases": Script.BaseKvChoices = Script.Options.BaseKvChoices ?? DefaultBaseKvChoices; break;
            case "setkvbase": BusCommands.SetBase(Script, parameters); break;
            case "setbusxy": BusCommands.SetCoordinates(Script, parameters); break;
            case "buscoords" or "latlongcoords":
                ReadCoordinates(First(parameters, "the file"), command == "latlongcoords");
                break;
            case "var": Define(parameters); break;
            default: throw DssException.Unsupported($"the command {command}");
        }
    }

    private void FinishSolve()
    {
        var isDue = isSolvePending;
        isSolvePending = false;
        if (isDue && Script.HasControls)
        {
            Settle();
        }
    }

    private InterimSolution? Settle()
    {
        objectsSolved += Math.Max(Script.Objects.Count, 100);
        return reader.HasErrors ? null
            : objectsSolved <= MaxObjectsSolved ? InterimSolution.Settle(Script)
            : throw new DssException("the script solves its circuit too often; keep the circuit and leave out the study");
    }

    private void AllocateLoads()
    {
        if (Script.All<InertDefinition>().Any(meter => meter.Origin.Name.StartsWith("Sensor.", StringComparison.Ordinal)))
        {
            throw DssException.Unsupported("AllocateLoads with sensors");
        }

        Script.Options.Set("loadmult", new Value("1"));
        for (var round = 0; round < Script.Options.AllocationRounds && !reader.HasErrors; round++)
        {
            LoadAllocation.Adjust(Script, Settle() ?? throw new DssException("AllocateLoads needs a circuit that can be solved"));
        }

        isSolvePending = true;
    }

    private void Clear()
    {
        isSolvePending = false;
        Script = new Script(reader.Files, Script.Options.BaseHz);
        editor = new ObjectEditor(Script, reader.Report);
    }

    /// <summary>Class.name.property=value, or name.property=value, or property=value for the element last touched.</summary>
    private void Assign(string target, Span<Parameter> parameters)
    {
        var dot = target.LastIndexOf('.');
        if (dot >= 0)
        {
            editor.Select(new Value(target[..dot]));
        }

        parameters[0] = parameters[0] with { Name = target[(dot + 1)..] };
        editor.Continue(parameters);
    }

    private void Switch(ReadOnlySpan<Parameter> parameters, bool isClosed)
    {
        var element = editor.Select(Element(parameters)) as ElementDefinition
            ?? throw new DssException($"{Element(parameters).Quoted} has no conductors to open or close");
        var terminal = parameters.Length > 1 ? parameters[1].Value.Integer(0, Value.MaxConductors) : 1;
        var conductor = parameters.Length > 2 ? parameters[2].Value.Integer(0, Value.MaxConductors) : 0;
        element.Switch(Math.Max(terminal, 1), conductor, isClosed);
    }

    private void SetOptions(ReadOnlySpan<Parameter> parameters)
    {
        var option = -1;
        foreach (var (name, value) in parameters)
        {
            option = name is null ? option + 1 : ScriptOptions.Names.Find(name) ?? ScriptOptions.Names.Count;
            try
            {
                if (option >= ScriptOptions.Names.Count)
                {
                    throw new DssException("there is no such option");
                }

                if (ScriptOptions.Names.HasEffect(option))
                {
                    SetOption(ScriptOptions.Names[option], value);
                }
            }
            catch (DssException exception)
            {
                reader.Report($"Set {DssException.Quote(name ?? value.Text)}: {exception.Message}");
            }
        }
    }

    private void SetOption(string name, Value value)
    {
        FinishSolve();
        switch (name)
        {
            case "type" or "class": editor.SelectClass(value); break;
            case "element" or "object": editor.Select(value); break;
            case "datapath": ChangeFolder(value); break;
            case "allocationfactors":
                Script.All<LoadDefinition>().ToList().ForEach(load => load.Allocate(value.Positive()));
                break;
            case "cfactors": Script.All<LoadDefinition>().ToList().ForEach(load => load.SetPeakFactor(value.Positive())); break;
            case var _ when !Script.Options.Set(name, value): throw DssException.Unsupported(value.Quoted);
        }
    }

    // Scripts name folders of their author's machine for their reports. If files are needed from there, that shows later.
    private void ChangeFolder(Value folder) => reader.Files.Folder = reader.Files.FindFolder(folder.Text) ?? reader.Files.Folder;

    private void ReadCoordinates(Value file, bool isLatitudeFirst)
    {
        try
        {
            BusCommands.ReadCoordinates(Script, reader.Files.ReadText(reader.Files.Find(file.Text)), isLatitudeFirst);
        }
        catch (DssException exception)
        {
            Script.Warnings.Add(
                new(reader.Place.File, reader.Place.Line, $"{exception.Message}, so the buses have no coordinates"));
        }
    }

    private void Define(ReadOnlySpan<Parameter> parameters)
    {
        foreach (var (name, value) in parameters)
        {
            if (name is not null)
            {
                variables[name] = value;
            }
        }
    }

    // A variable can stand for a bus and be followed by nodes, as in @bus.1.
    private Value Substitute(Value value)
    {
        var name = value.Text.Split('.')[0];
        return variables.TryGetValue(name, out var known) && known.Text.Length < ushort.MaxValue
            ? known with { Text = known.Text + value.Text[name.Length..] }
            : value;
    }
}
