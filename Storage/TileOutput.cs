using System.Collections.Concurrent;
using Peridot.Formats.Vtk;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Views;

namespace Peridot.Storage;

/// <summary>What a tile writes. It does so in pieces, which threads share and which bound the memory that writing takes.</summary>
internal static class TileOutput
{
    /// <summary>A larger grid has larger pieces, so that the store does not drown in files.</summary>
    public static NodeBox[] Pieces(Grid grid, NodeBox tile) =>
        Tiling.Bands(tile, (int)Math.Clamp(grid.Box.Count / 64, 1 << 16, grid.IsSolid ? 1 << 18 : 1 << 20));

    /// <param name="series">Null if only the preview is wanted.</param>
    public static Preview WriteFrame(Tile tile, VtkSeries? series, Workers workers)
    {
        tile.Show(workers);
        var grid = tile.Problem.Grid;
        NodeBox[] pieces = Pieces(grid, tile.Layout.Owned);
        var previews = new Preview[pieces.Length];
        using var disk = new WriteBehind(workers, pieces.Length);
        ConcurrentStack<Snapshot> idle = [];
        workers.For(pieces.Length, k =>
        {
            if (!idle.TryPop(out var snapshot))
                snapshot = new Snapshot(tile, (series?.Points(pieces[k]) ?? pieces[k]).Width, strains: series is not null);
            previews[k] = WritePiece(tile, snapshot, series, pieces[k], disk);
            idle.Push(snapshot);
        });
        return Preview.Join(grid, tile.Layout.Owned, previews);
    }

    public static void WriteCheckpoint(Tile tile, Checkpoints checkpoints, string name, Workers workers)
    {
        NodeBox[] pieces = Pieces(tile.Problem.Grid, tile.Layout.Owned);
        using var disk = new WriteBehind(workers, pieces.Length);
        workers.For(pieces.Length, k =>
        {
            var patch = TilePatch.Of(tile, pieces[k]);
            disk.Start(() => checkpoints.WritePart(name, patch));
        });
    }

    private static Preview WritePiece(Tile tile, Snapshot snapshot, VtkSeries? series, NodeBox piece, WriteBehind disk)
    {
        var grid = tile.Problem.Grid;
        int stride = Preview.Stride(grid),
            frame = tile.Step / tile.Schedule.StepsPerFrame;
        NodeBox points = series?.Points(piece) ?? piece;
        NodeBox[] planes = Preview.Planes(grid);
        Slice[] slices = [.. planes.Select(plane => Slice.Blank(plane.Intersect(piece), stride))];
        var file = series is null ? null : new VtkPiece(series, piece);
        for (int line = 0; line < points.Lines; line++)
        {
            var first = points.Line(line);
            var nodes = snapshot.Line(first, stresses: series is not null || planes.Any(plane => Slice.Samples(first, plane, stride)));
            file?.Add(nodes);
            for (int k = 0; k < planes.Length && piece.Contains(first); k++)
                slices[k].Draw(nodes[..piece.Width], first, planes[k], stride);
        }

        if (file is not null)
            disk.Start(() => file.Write(frame));
        CrackFace[] faces = [.. CrackFace.In(tile, piece)];
        if (series is not null && grid.IsSolid)
            VtkCrack.Write(series.PiecePath(frame, piece, "vtp"), grid, faces);
        var coarse = faces.Length > 0 ? CrackFace.Coarse(grid) : default;
        return new Preview(slices, [.. faces.Select(face => face.Coarsened(coarse)).Distinct()]);
    }
}
