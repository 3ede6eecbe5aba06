using Microsoft.Extensions.Logging;
using Peridot.Stages;

namespace Peridot.Grains.Runtime;

/// <summary>What the coordinating parts of one attempt work with.</summary>
internal sealed record Coordinator(Attempt Attempt, LocalSilo Silo, IGrainFactory Grains, ILogger Log)
{
    public SiloScheduler Scheduler { get; } = SiloScheduler.Of(Attempt, Silo, Grains, Log);

    public Timing Timing { get; } = new();
}
