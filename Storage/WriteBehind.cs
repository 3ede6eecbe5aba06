using System.Collections.Concurrent;
using Peridot.Numerics.Solvers;

namespace Peridot.Storage;

/// <summary>Writes files on threads of their own, so that those that compute do not wait for the disk.</summary>
internal sealed class WriteBehind(Workers workers) : IDisposable
{
    /// <summary>Each write holds its data, and takes less time than making those did.</summary>
    private readonly SemaphoreSlim room = new((workers.Count + 1) / 2);
    private readonly ConcurrentQueue<Task> writes = new();

    /// <summary>Waits only if too many are under way.</summary>
    public void Start(Action write)
    {
        void Write()
        {
            try
            {
                write();
            }
            finally
            {
                room.Release();
            }
        }

        room.Wait();
        writes.Enqueue(Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
    }

    /// <summary>Waits for all, and throws the first failure.</summary>
    public void Dispose()
    {
        using (room)
            Task.WhenAll(writes).GetAwaiter().GetResult();
    }
}
