using System.Diagnostics.Metrics;

namespace Peridot.Grains.Runtime;

/// <summary>The metrics of a silo. Each is tagged with its experiment.</summary>
internal static class Meters
{
    public const string Name = "Peridot";

    private static readonly Meter Meter = new(Name);

    public static Counter<long> Steps { get; } =
        Meter.CreateCounter<long>("peridot.tile.steps", "{step}", "Steps taken, summed over tiles.");

    public static Counter<long> GhostBytes { get; } = Meter.CreateCounter<long>("peridot.ghost.bytes", "By", "Ghost layers sent.");

    public static Counter<double> Waiting { get; } =
        Meter.CreateCounter<double>("peridot.ghost.wait", "s", "Time that tiles spent exchanging ghosts and waiting for them.");
}
