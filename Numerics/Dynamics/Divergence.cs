using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>Explains a run that has blown up.</summary>
internal static class Divergence
{
    public static NumericsException At(Tile tile, Vector3D place)
    {
        var units = tile.Problem.Units;
        return new NumericsException(
            $"The prediction diverged at step {tile.Step + 1} (t = {units.Duration(tile.Time)}), at {units.Place(place, tile.Problem.Grid.Dimensions)}. The likely cause is {Cause(tile)}."
        );
    }

    private static string Cause(Tile tile)
    {
        double stable = tile.Problem.StableStep();
        var units = tile.Problem.Units;
        if (tile.Problem.Stepping == Stepping.Explicit && tile.Schedule.TimeStep > 1.001 * stable)
            return $"the time step: {units.Duration(tile.Schedule.TimeStep)}, where {units.Duration(stable)} is stable. Remove 'time_step'";
        return tile.Law.Instability
            ?? "a load, velocity or displacement that is not finite or drives nodes faster than sound. Check their values and units";
    }
}
