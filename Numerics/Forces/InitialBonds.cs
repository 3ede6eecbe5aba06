using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Forces;

/// <summary>The factor by which a node is stiffened, from Σ w and Σ v²/w over the bonds that it has.</summary>
internal delegate double Stiffening(double heldStiffness, double heldCompliance);

/// <summary>Writes a specimen's edges, holes, cracks and unbreakable zones into a fresh <see cref="BondTable"/>.</summary>
internal sealed class InitialBonds(BondTable table, TileLayout layout, Specimen specimen, StableStencil stencil, Stiffening? surface)
{
    /// <summary>Nodes along a side of the blocks that are passed over whole when nothing is near them.</summary>
    private const int Block = 2 * TileLayout.Line;

    private readonly bool[] holds = new bool[layout.Length];
    private readonly int[] steps = [.. stencil.Offsets.Select(offset => offset.Up * layout.Stride + offset.Across)];

    /// <summary>Returns which slots hold material.</summary>
    public bool[] Write()
    {
        for (int row = layout.Haloed.Bottom; row < layout.Haloed.Top; row++)
        {
            for (int column = layout.Haloed.Left; column < layout.Haloed.Right; column++)
                holds[layout.Index(column, row)] = specimen.Holds(column, row);
        }

        for (int index = 0; table.Present is not null && index < holds.Length; index++)
            table.Present[index] = holds[index] ? 1 : 0;

        double range = (Block / 2 + 1 + layout.Reach) * specimen.Grid.Spacing.Length();
        for (int row = layout.Bonded.Bottom; row < layout.Bonded.Top; row += Block)
        {
            for (int column = layout.Owned.Left - layout.Margin; column < layout.Bonded.Right; column += Block)
                SetBlock(
                    new NodeBox(column, row, column + Block, row + Block),
                    specimen.Around(column + Block / 2, row + Block / 2, range)
                );
        }

        if (surface is not null)
            StoreNeighboursOfSurfaces();
        return holds;
    }

    private void SetBlock(NodeBox block, Specimen? near)
    {
        var nodes = block.Intersect(layout.Bonded);
        if (nodes.IsEmpty || (near is null && !Any(nodes.Grow(layout.Reach), false)))
            return;
        for (int row = nodes.Bottom; row < nodes.Top; row++)
        {
            for (int first = block.Left; first < block.Right; first += table.Lanes)
            {
                var chunk = new NodeBox(first, row, first + table.Lanes, row + 1).Intersect(nodes);
                if (chunk.IsEmpty)
                    continue;
                if (!Any(chunk, true))
                {
                    table.Chunks[layout.Index(first, row) / table.Lanes] = table.Void;
                    continue;
                }

                var nearer = near?.Around(
                    first + table.Lanes / 2,
                    row,
                    (table.Lanes / 2 + 1) * specimen.Grid.Spacing.X
                        + (layout.Reach + 1) * Math.Max(specimen.Grid.Spacing.X, specimen.Grid.Spacing.Y)
                );
                if (nearer is null && !Any(chunk.Grow(layout.Reach), false))
                    continue;
                for (int column = chunk.Left; column < chunk.Right; column++)
                    SetNode(column, row, nearer);
            }
        }
    }

    private bool Any(NodeBox box, bool material)
    {
        for (int row = box.Bottom; row < box.Top; row++)
        {
            if (holds.AsSpan(layout.Index(box.Left, row), box.Width).Contains(material))
                return true;
        }

        return false;
    }

    private void SetNode(int column, int row, Specimen? near)
    {
        int index = layout.Index(column, row),
            family = 0,
            bonds = 0;
        double stiffness = 0,
            compliance = 0;
        for (int b = 0; b < steps.Length; b++)
        {
            var (across, up) = stencil.Offsets[b];
            bool inside = holds[index] && holds[index + steps[b]] && near?.GapSeparates(column, row, across, up) != true;
            bool joined = inside && near?.CrackSeparates(column, row, across, up) != true;
            bool kept =
                joined && near?.Unbreakable.Count > 0 && (near.IsUnbreakable(column, row) || near.IsUnbreakable(column + across, row + up));
            table.Set(
                index,
                b,
                kept ? -1
                    : joined ? 1
                    : 0
            );
            family = family + (inside ? 1 : 0);
            bonds = bonds + (joined ? 1 : 0);
            if (joined)
            {
                stiffness = stiffness + stencil.Stiffness[b];
                compliance = compliance + stencil.Compliance[b];
            }
        }

        table.Set(index, table.FamilyRow, family);
        table.Set(index, table.InitialRow, bonds);
        if (surface is not null && bonds > 0 && bonds < steps.Length)
            table.Set(index, table.SurfaceRow, surface(stiffness, compliance));
    }

    /// <summary>The force on a node involves its neighbours' surface factors, which only chunks with storage look up.</summary>
    private void StoreNeighboursOfSurfaces()
    {
        for (int chunk = 0; chunk < table.Chunks.Length; chunk++)
        {
            if (table.Chunks[chunk] is not { } values || values == table.Void)
                continue;
            for (int lane = 0; lane < table.Lanes; lane++)
            {
                if (values[table.SurfaceRow * table.Lanes + lane] == 1)
                    continue;
                foreach (int step in steps)
                    table.Materialise((chunk * table.Lanes + lane + step) / table.Lanes);
            }
        }
    }
}
