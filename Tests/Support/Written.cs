using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Steppers;

namespace Peridot.Tests.Support;

/// <summary>Problems from the text of a [predict] table, in units in which E, ρ, the thickness and the spacing are 1.</summary>
internal static partial class Written
{
    public const string Elastic = "young = 1, poisson = 0.25, density = 1";

    public static Problem Problem(string predict, string material = Elastic)
    {
        using var folder = new Scratch();
        return Bench.ProblemOf(folder.Write("written.toml", Text(predict, material)));
    }

    public static string Text(string predict, string material = Elastic) =>
        $"units = \"si\"\n{(IsSolid().IsMatch(predict) ? "" : "thickness = 1")}\nmaterial = {{ {material} }}\n[predict]\nspacing = 1\n{predict}";

    public static Tile Run(string predict, string material = Elastic, Action<Tile>? afterStep = null) =>
        Bench.Run(Problem(predict, material), afterStep);

    /// <summary>The displacement of the node nearest to a point.</summary>
    public static Vector3D At(this Tile tile, double x, double y, double z = 0) =>
        tile.Moved(tile.Current, tile.Layout.Index(tile.Problem.Grid.Nearest(new(x, y, z))));

    public static Totals Totals(this Tile tile) => Peridot.Numerics.Dynamics.Totals.Of(tile, Workers.One);

    /// <summary>The mean velocity of the nodes that started in some place.</summary>
    public static Vector3D Velocity(this Tile tile, Func<Vector3D, bool> place) =>
        tile.Slots().Where(index => tile.Holds[index] && place(tile.Position(index))).Select(tile.Velocity).ToArray() is var all
            ? all.Aggregate((sum, velocity) => sum + velocity) / all.Length
            : default;

    /// <summary>Runs each stretch of steps on a tiling of its own, from the patches of the one before. Returns the last tiles.</summary>
    public static async Task<Tile[]> TiledAsync(Problem problem, params (Offset Tiles, double Until)[] stretches)
    {
        Tile[] tiles = [];
        foreach (var (cuts, until) in stretches)
        {
            TilePatch[] patches = [.. tiles.Select(tile => TilePatch.Of(tile, tile.Layout.Owned))];
            int step = tiles.FirstOrDefault()?.Step ?? 0;
            tiles =
            [
                .. Tiling
                    .Even(problem.Grid, cuts.Across, cuts.Up, Math.Max(1, cuts.Deep))
                    .Select(box => new Tile(problem, box) { Step = step }),
            ];
            var peers = Bench.Connect(tiles);
            await Tasks.AllOrFirstFailureAsync(
                tiles.Select(
                    async (tile, k) =>
                    {
                        Array.ForEach([.. patches.Where(patch => TilePatch.Concerns(patch.Box, tile))], patch => patch.CopyInto(tile));
                        for (
                            var stepper = Stepper.Of(tile, k == 1 ? Workers.AllCores : Workers.One, peers[k]);
                            tile.Step < until * tile.Schedule.Steps;

                        )
                            await stepper.AdvanceAsync();
                        return k;
                    }
                )
            );
        }

        return tiles;
    }

    [System.Text.RegularExpressions.GeneratedRegex(@"size = \[\d+, \d+, ")]
    private static partial System.Text.RegularExpressions.Regex IsSolid();
}
