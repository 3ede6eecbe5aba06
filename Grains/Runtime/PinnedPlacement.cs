using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace Peridot.Grains.Runtime;

/// <summary>Places a grain on the silo whose address ends its key, after a "|". If that silo is gone, calls to the grain fail.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class PinnedAttribute() : PlacementAttribute(new PinnedPlacement());

[GenerateSerializer, Immutable]
internal sealed class PinnedPlacement : PlacementStrategy
{
    /// <summary>The key says where the grain is. In the directory, it would be ended whenever the silo that holds its entry left.</summary>
    public override bool IsUsingGrainDirectory => false;

    public static string SiloOf(string key) => key[(key.LastIndexOf('|') + 1)..];
}

internal sealed class PinnedDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
    {
        var silo = SiloAddress.FromParsableString(PinnedPlacement.SiloOf(target.GrainIdentity.Key.ToString()));
        return context.GetCompatibleSilos(target).Contains(silo)
            ? Task.FromResult(silo)
            : throw new SiloUnavailableException($"Silo {silo} has left the cluster.");
    }
}
