namespace Peridot.Formats;

/// <summary>A file or a setting that cannot be used as it is.</summary>
/// <param name="message">One line per problem, each naming the file, the place and the remedy.</param>
public sealed class InputException(string message) : Exception(message);
