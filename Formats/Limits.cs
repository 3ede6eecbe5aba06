namespace Peridot.Formats;

/// <summary>Sizes far beyond real use, past which input is refused before anything is allocated for it.</summary>
internal static class Limits
{
    public const int LineBytes = 1 << 20;
    public const int Columns = 1000;
    public const int Atoms = 200_000_000;
    public const int Frames = 1_000_000;
    public const int ExperimentBytes = 4 << 20;
    public const int Samples = 100_000;
    public const int SweepPairs = 2000;
    public const double HorizonRatio = 10;
    public const double SolidHorizonRatio = 6;
    public const int Order = 30;
    public const long Nodes = 1_000_000_000_000;
    public const int NodesAlong = 1_000_000;
    public const int Triangles = 20_000_000;
    public const int Pixels = 200_000_000;
    public const int Grains = 10_000;
    public const int Tiles = 100_000;
    public const int StudyCases = 1000;
}
