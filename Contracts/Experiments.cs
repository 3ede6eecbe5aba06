using Orleans.CodeGeneration;

namespace Peridot.Contracts;

// Orleans keeps a grain off the silos whose Version of its interface is older than the caller's. Release 0.1.0 had version 0.
/// <summary>The one list of a cluster's experiments.</summary>
[Alias("catalog"), Version(1)]
internal interface ICatalogGrain : IGrainWithIntegerKey
{
    /// <summary>Stores a job whose inputs are uploaded, and starts it. Calling again with the same id does nothing more.</summary>
    Task SubmitAsync(string id, string job);

    Task<string[]> ListAsync();

    Task<SiloReport[]> SilosAsync();

    /// <summary>Deletes an experiment that has ended, with its results.</summary>
    Task RemoveAsync(string id);
}

/// <summary>Owns one experiment's durable state, and runs its stages until they end, whichever silos come and go.</summary>
[Alias("experiment"), Version(1)]
internal interface IExperimentGrain : IGrainWithStringKey
{
    /// <summary>Starts the job stored under this id, unless it was started before.</summary>
    Task StartAsync(string name);

    /// <summary>Null if there is no such experiment.</summary>
    Task<ExperimentStatus?> StatusAsync();

    /// <summary>The same a moment from now, or as soon as the experiment ends.</summary>
    Task<ExperimentStatus?> NextStatusAsync();

    Task CancelAsync();

    /// <summary>Takes up a failed or cancelled experiment where it stopped.</summary>
    Task ResumeAsync();

    /// <summary>
    /// Checks the files of an experiment that is done, and if any is missing or damaged, runs it again from what the store still has.
    /// That takes time for large results, so call until the result is true.
    /// </summary>
    Task<bool> RepairAsync();

    Task ForgetAsync();
}

/// <summary>The store, for a client that has no access to it.</summary>
[Alias("store"), Version(1)]
internal interface IStoreGrain : IGrainWithIntegerKey
{
    /// <summary>Which of these inputs the store lacks.</summary>
    Task<string[]> MissingAsync(string[] digests);

    Task WriteAsync(string upload, long offset, Chunk chunk);

    /// <summary>Makes an upload an input. That takes time for a large file, so call until the result is true.</summary>
    Task<bool> CommitAsync(string upload, string digest);

    Task<string[]> ResultsAsync(string id);

    /// <summary>A chunk shorter than <see cref="Chunk.Size"/> is the file's last.</summary>
    Task<Chunk> ReadAsync(string id, string name, long offset);
}

/// <param name="Digest">The SHA-256 of the bytes.</param>
[GenerateSerializer, Immutable]
internal sealed record Chunk(byte[] Bytes, string Digest)
{
    public const int Size = 4 << 20;
}

internal enum ExperimentState
{
    Running,
    Done,
    Failed,
    Cancelled,
}

/// <param name="Progress">From 0 to 1.</param>
/// <param name="Attempt">How often the stages have been started.</param>
/// <param name="Coordinator">The silo that holds the experiment's grain.</param>
/// <param name="BadInput">Whether the failure lies with the experiment's files.</param>
/// <param name="BestFits">The best fits of the sweep so far.</param>
[GenerateSerializer, Immutable]
internal sealed record ExperimentStatus(
    string Id,
    string Name,
    DateTime Submitted,
    ExperimentState State,
    double Progress,
    int Attempt,
    string Coordinator,
    string? Error,
    bool BadInput,
    StageStatus[] Stages,
    RankedFit[] BestFits
);

/// <param name="Progress">From 0 to 1.</param>
[GenerateSerializer, Immutable]
internal sealed record StageStatus(string Name, double Progress);

[GenerateSerializer, Immutable]
internal sealed record RankedFit(double HorizonRatio, int Order, double ResidualError, double DisplacementError);

/// <param name="Draining">Whether it has been told to stop, and takes no more work.</param>
/// <param name="Busy">Threads that are computing.</param>
/// <param name="Work">How many grains of each kind it has hosted.</param>
/// <param name="Kind">Null for release 0.1.0.</param>
[GenerateSerializer, Immutable]
internal sealed record SiloReport(string Address, int Threads, bool Draining, int Busy, Dictionary<string, int> Work, SiloKind? Kind);
