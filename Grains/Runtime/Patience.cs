namespace Peridot.Grains.Runtime;

/// <summary>The two sides of a call whose work may outlast any timeout: the callee answers "not yet", and the caller asks again.</summary>
internal static class Patience
{
    private static readonly TimeSpan Moment = TimeSpan.FromSeconds(2);

    /// <summary>The work's result if it comes within a moment, or else the default.</summary>
    public static async Task<T?> Soon<T>(this Task<T> work)
    {
        await ((Task)work)
            .WaitAsync(Moment)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return work.IsCompleted ? await work : default;
    }

    /// <summary>Asks until the answer is not the default.</summary>
    public static async Task<T> Until<T>(Func<Task<T?>> ask, CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (await ask().WaitAsync(cancellation) is { } answer && !EqualityComparer<T>.Default.Equals(answer, default))
                return answer;
        }
    }

    /// <summary>
    /// Like <see cref="Task.WhenAll(Task[])"/>, but fails with the first task that does: the others may be waiting for it.
    /// </summary>
    public static async Task<T[]> AllOrFirstFailure<T>(IEnumerable<Task<T>> tasks)
    {
        Task<T>[] all = [.. tasks];
        await foreach (var task in Task.WhenEach(all))
            await task;
        return [.. all.Select(task => task.Result)];
    }
}
