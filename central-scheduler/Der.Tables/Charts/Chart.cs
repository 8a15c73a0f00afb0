using System.Text;

namespace Der.Tables.Charts;

/// <param name="Title">Names the quantity and its unit.</param>
public abstract record Chart(string Title)
{
    internal abstract void Write(int width, StringBuilder html);
}
