using System.Collections.Concurrent;
using Peridot.Contracts;
using Peridot.Storage;

namespace Peridot.Grains.Runtime;

/// <summary>What the grains of one process share.</summary>
internal sealed class LocalSilo(
    ComputePool compute,
    Attempts attempts,
    Store store,
    ILocalSiloDetails details,
    IClusterMembershipService membership
)
{
    private readonly ConcurrentDictionary<string, int> hosted = new();
    private int holds;

    public ComputePool Compute => compute;

    public Attempts Attempts => attempts;

    public Store Store => store;

    public string Address { get; } = details.SiloAddress.ToParsableString();

    /// <summary>Set once the silo has been told to stop.</summary>
    public bool Draining { get; private set; }

    public SiloReport Status() => new(Address, compute.Threads, Draining, compute.Busy, new Dictionary<string, int>(hosted), SiloKind.Own);

    /// <summary>The addresses of the cluster's active silos, in a fixed order.</summary>
    public string[] Active() =>
        [
            .. membership
                .CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active)
                .Select(member => member.SiloAddress.ToParsableString())
                .Order(StringComparer.Ordinal),
        ];

    public void Count(string kind) => hosted.AddOrUpdate(kind, 1, (_, count) => count + 1);

    /// <summary>Counts the tiles on this silo, and the epochs that it coordinates.</summary>
    public void AddHolds(int count) => Interlocked.Add(ref holds, count);

    /// <summary>Takes no more work, and waits for the coordinators to notice, write a checkpoint, and take their tiles away.</summary>
    public async Task DrainAsync(TimeSpan timeout)
    {
        Draining = true;
        long end = Environment.TickCount64 + (long)timeout.TotalMilliseconds;
        while (Volatile.Read(ref holds) > 0 && Environment.TickCount64 < end)
            await Task.Delay(50);
    }
}
