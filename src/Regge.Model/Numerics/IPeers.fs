namespace Regge

open System

/// The processes that share one evolved box. Each calls Model.Solve with the same scenario, and gets the same history.
type IPeers =
    /// This process's number, from 0.
    abstract Rank: int

    /// How many processes there are.
    abstract Count: int

    /// Sends a message to another process while it receives one, as MPI_Sendrecv does. Messages between two processes keep their
    /// order, and may be empty. The result is valid until the next call. It should throw if the source has failed.
    abstract Exchange: target: int * message: ReadOnlySpan<byte> * source: int -> ReadOnlyMemory<byte>
