using System.Runtime.CompilerServices;

namespace Der.Scheduling.Decomposition.Responses;

/// <summary>A convex function on an interval, kept as its left end and its straight pieces in order of slope.</summary>
internal sealed class ConvexCurve
{
    private Piece[] pieces = new Piece[32];
    private int first;
    private int end;
    private double length;

    public double Left { get; private set; }

    public double ValueAtLeft { get; private set; }

    public void Reset(double point) => (first, end, length, Left, ValueAtLeft) = (0, 0, 0, point, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shift(double right, double up) => (Left, ValueAtLeft) = (Left + right, ValueAtLeft + up);

    /// <summary>Fits a piece in where its slope belongs, and returns the point at which it begins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Insert(double slope, double width)
    {
        var at = first;
        var position = Left;
        foreach (ref readonly var piece in pieces.AsSpan(first, end - first))
        {
            if (!(piece.Slope <= slope))
            {
                break;
            }

            position += piece.Width;
            at++;
        }

        length += width;
        if (at > first && pieces[at - 1].Slope == slope)
        {
            pieces[at - 1].Width += width;
        }
        else
        {
            InsertAt(at, new Piece { Slope = slope, Width = width });
        }

        return position;
    }

    /// <summary>Cuts off what lies outside two bounds. If nothing lies inside, the nearest point is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clip(double low, double high)
    {
        for (var cut = low - Left; cut > 0 && first < end;)
        {
            ref var piece = ref pieces[first];
            var width = double.MinNative(cut, piece.Width);
            Shift(width, width * piece.Slope);
            (cut, length, piece.Width) = (cut - width, length - width, piece.Width - width);
            first += piece.Width > 0 ? 0 : 1;
        }

        for (var cut = Left + length - high; cut > 0 && first < end;)
        {
            ref var piece = ref pieces[end - 1];
            var width = double.MinNative(cut, piece.Width);
            (cut, length, piece.Width) = (cut - width, length - width, piece.Width - width);
            end -= piece.Width > 0 ? 0 : 1;
        }
    }

    /// <summary>Adds a function that is zero at a point and rises on either side of it.</summary>
    public void AddValley(double point, double riseLeft, double riseRight)
    {
        ValueAtLeft += Left < point ? riseLeft * (point - Left) : riseRight * (Left - point);
        var position = Left;
        for (var at = first; at < end; at++)
        {
            var piece = pieces[at];
            var before = point - position;
            if (before > 0 && before < piece.Width)
            {
                pieces[at] = new Piece { Slope = piece.Slope - riseLeft, Width = before };
                InsertAt(++at, new Piece { Slope = piece.Slope + riseRight, Width = piece.Width - before });
            }
            else
            {
                pieces[at].Slope += before > 0 ? -riseLeft : riseRight;
            }

            position += piece.Width;
        }
    }

    public (double Point, double Value) Minimum()
    {
        var (point, value) = (Left, ValueAtLeft);
        for (var at = first; at < end && pieces[at].Slope < 0; at++)
        {
            point += pieces[at].Width;
            value += pieces[at].Width * pieces[at].Slope;
        }

        return (point, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void InsertAt(int at, Piece piece)
    {
        if (end == pieces.Length)
        {
            Array.Resize(ref pieces, 2 * end);
        }

        foreach (ref var place in pieces.AsSpan(at, ++end - at))
        {
            (place, piece) = (piece, place);
        }
    }

    private struct Piece
    {
        public double Slope;
        public double Width;
    }
}
