namespace Peridot.Numerics;

/// <summary>A calculation could not be finished: it diverged, did not converge, or its data cannot determine the answer.</summary>
/// <param name="message">What went wrong and what to try, fit to show to a user.</param>
public sealed class NumericsException(string message) : Exception(message);
