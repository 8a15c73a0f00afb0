namespace Der.Grid.OpenDss.Syntax;

/// <summary>Formulas such as (8 1000 /), on a calculator with a stack of ten. Angles are in degrees.</summary>
internal static class ReversePolish
{
    private const int Depth = 10;

    public static double Evaluate(string formula)
    {
        var words = formula.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
        var stack = new List<double>(new double[Depth]);
        foreach (var word in words)
        {
            if (!Apply(word.ToLowerInvariant(), stack))
            {
                throw new DssException($"{DssException.Quote(word)} is neither a number nor an operator");
            }
        }

        return words.Length > 0 && double.IsFinite(stack[0])
            ? stack[0]
            : throw new DssException($"{DssException.Quote(formula)} does not come to a number");
    }

    private static bool Apply(string word, List<double> stack)
    {
        var (x, y) = (stack[0], stack[1]);
        if (Value.TryParse(word, out var number) || word is "pi" or "rollup")
        {
            stack.Insert(0, word == "pi" ? Math.PI : word == "rollup" ? x : number);
            stack.RemoveAt(Depth);
        }
        else if (Unary(word, x) is { } changed)
        {
            stack[0] = changed;
        }
        else if (Binary(word, y, x) is { } combined)
        {
            stack.Add(stack[^1]);
            stack.RemoveAt(0);
            stack[0] = combined;
        }
        else if (word == "swap")
        {
            (stack[0], stack[1]) = (y, x);
        }
        else
        {
            return false;
        }

        return true;
    }

    private static double? Unary(string word, double x) => word switch
    {
        "sqr" => x * x,
        "sqrt" => Math.Sqrt(x),
        "inv" => 1 / x,
        "ln" => Math.Log(x),
        "log10" => Math.Log10(x),
        "exp" => Math.Exp(x),
        "sin" => Math.Sin(double.DegreesToRadians(x)),
        "cos" => Math.Cos(double.DegreesToRadians(x)),
        "tan" => Math.Tan(double.DegreesToRadians(x)),
        "asin" => double.RadiansToDegrees(Math.Asin(x)),
        "acos" => double.RadiansToDegrees(Math.Acos(x)),
        "atan" => double.RadiansToDegrees(Math.Atan(x)),
        _ => null,
    };

    private static double? Binary(string word, double y, double x) => word switch
    {
        "+" => y + x,
        "-" => y - x,
        "*" => y * x,
        "/" => y / x,
        "^" => Math.Pow(y, x),
        "atan2" => double.RadiansToDegrees(Math.Atan2(y, x)),
        "rolldn" => y,
        _ => null,
    };
}
