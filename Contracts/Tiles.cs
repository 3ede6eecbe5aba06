using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Steppers;
using Peridot.Numerics.Views;

namespace Peridot.Contracts;

/// <summary>
/// One box of a prediction. A set of tiles is an epoch: it starts from a checkpoint, and ends when the prediction
/// does or the silos change. The epoch is part of every tile's key, so no message of an earlier one can reach it.
/// </summary>
[Alias("tile")]
internal interface ITileGrain : IWorkerGrain
{
    /// <summary>Null while it is still at work; false if the checkpoint is damaged.</summary>
    Task<bool?> StartAsync(TileOrder order);

    /// <summary>Steps on, exchanging ghosts with its neighbours after every step.</summary>
    Task<LegReport?> RunAsync(Leg leg);

    /// <summary>Takes a message from one of its <see cref="Peers"/>.</summary>
    Task ReceiveAsync(int sender, int round, int part, [Immutable] byte[] values);

    /// <summary>The steps that it has taken, with a guess at the part of the next that is done.</summary>
    Task<double> ProgressAsync();

    Task StopAsync();
}

[GenerateSerializer, Immutable]
internal sealed record CheckpointId(int Step, Guid Epoch);

[GenerateSerializer, Immutable]
internal sealed record TileAddress(int Number, NodeBox Box);

/// <param name="Homes">The silo of every tile, any of which may come to touch this one.</param>
/// <param name="SiloBytes">The memory that all the epoch's tiles on its silo take.</param>
[GenerateSerializer, Immutable]
internal sealed record TileOrder(
    Material Material,
    Guid Epoch,
    TileAddress Own,
    TileAddress[] Peers,
    string[] Homes,
    CheckpointId? From,
    double SiloBytes
);

/// <summary>
/// A stretch of steps. It ends at the next frame at the latest; the first of a prediction has no steps, and gives frame 0.
/// </summary>
/// <param name="Rows">The steps after which the totals are wanted.</param>
/// <param name="Frame">Whether to write the frame at the end.</param>
[GenerateSerializer, Immutable]
internal sealed record Leg(int Number, int LastStep, int[] Rows, bool Frame, bool Checkpoint);

/// <param name="Rows">With <paramref name="Forces"/>, what the tile's <see cref="Recorder"/> noted.</param>
/// <param name="Digest">After the prediction's last step, the tile's part of the field's digest.</param>
[GenerateSerializer, Immutable]
internal sealed record LegReport(
    TileRow[] Rows,
    double[] Forces,
    Preview? Preview,
    UInt128 Digest,
    double ComputeSeconds,
    double WaitSeconds,
    double OutputSeconds
);
