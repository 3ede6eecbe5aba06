using Orleans.GrainDirectory;
using Orleans.Metadata;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace Peridot.Grains.Runtime;

/// <summary>Places a grain on the silo whose address ends its key, after a "|". If that silo is gone, calls to the grain fail.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class PinnedAttribute() : PlacementAttribute(new PinnedPlacement());

[GenerateSerializer, Immutable]
internal sealed class PinnedPlacement : PlacementStrategy
{
    public static string SiloOf(string key) => key[(key.LastIndexOf('|') + 1)..];

    public override void PopulateGrainProperties(
        IServiceProvider services,
        Type grainClass,
        GrainType grainType,
        Dictionary<string, string> properties
    )
    {
        base.PopulateGrainProperties(services, grainClass, grainType, properties);
        properties[WellKnownGrainTypeProperties.GrainDirectory] = PinnedDirectory.Name;
    }
}

/// <summary>Keeps nothing, since a key says where its grain is. So a pinned grain depends on neither Redis nor any third silo.</summary>
internal sealed class PinnedDirectory : IGrainDirectory
{
    public const string Name = "pinned";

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
