using Orleans.GrainDirectory;
using Orleans.Metadata;
using Orleans.Placement;
using Orleans.Runtime.GrainDirectory;
using Orleans.Runtime.Placement;

namespace Peridot.Grains.Runtime;

/// <summary>Places a grain on the silo whose address ends its key, after a "|". If that silo is gone, calls to the grain fail.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class PinnedAttribute() : PlacementAttribute(new PinnedPlacement());

[GenerateSerializer, Immutable]
internal sealed class PinnedPlacement : PlacementStrategy
{
    public static string SiloOf(string key) => key[(key.LastIndexOf('|') + 1)..];
}

/// <summary>Keeps nothing, since a key says where its grain is. So a pinned grain depends on neither Redis nor any third silo.</summary>
internal sealed class PinnedDirectory : IGrainDirectory, IGrainDirectoryResolver
{
    /// <summary>
    /// A named directory would be in the cluster's manifest, and a silo of release 0.1.0 could then not even tell its status.
    /// </summary>
    public bool TryResolveGrainDirectory(GrainType grainType, GrainProperties? properties, out IGrainDirectory grainDirectory)
    {
        grainDirectory = this;
        return properties?.Properties.GetValueOrDefault(WellKnownGrainTypeProperties.PlacementStrategy) == nameof(PinnedPlacement);
    }

    public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(address);

    public Task<GrainAddress?> Lookup(GrainId grainId) => Task.FromResult<GrainAddress?>(null);

    public Task Unregister(GrainAddress address) => Task.CompletedTask;

    public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;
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
