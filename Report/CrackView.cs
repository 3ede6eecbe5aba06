using System.Runtime.InteropServices;
using Peridot.Numerics.Views;
using Peridot.Stages.Prediction;

namespace Peridot.Report;

/// <summary>A solid's cracks as a canvas of the report, which Assets/crack.js draws and turns.</summary>
internal static class CrackView
{
    /// <summary>A browser draws no more than this at a pace that follows the mouse.</summary>
    private const int MostFaces = 250_000;

    public static string Html(CrackFilm crack)
    {
        if (crack.Faces.Length > MostFaces)
            return "<p>The solid is too shattered to draw its cracks here. Open crack.pvd in ParaView.</p>";
        var grid = crack.Grid;
        var (stride, corners) = CrackFace.Coarse(grid);
        var length = Scale.For([grid.Size.Length()], "m");
        var (x, y, z) = grid.Size;
        var cell = stride * grid.Spacing;
        return FormattableString.Invariant(
            $"""
            <figure><canvas class="crack" width="900" height="520" tabindex="0" aria-label="The cracks in three dimensions"
            data-corners="{corners.Width} {corners.Height}" data-cell="{cell.X} {cell.Y} {cell.Z}" data-size="{x} {y} {z}"
            data-faces="{Convert.ToBase64String(MemoryMarshal.AsBytes(crack.Faces.AsSpan()))}" data-since="{Convert.ToBase64String(
                crack.Since
            )}"></canvas>
            <figcaption>The cracks in a box of {length.Show(x)} × {length.Show(y)} × {length.Show(
                z
            )}. Drag, or use the arrow keys, to turn them.
            Initial ones are grey, and new ones go from purple to yellow with the time at which they formed.</figcaption></figure>
            """
        );
    }
}
