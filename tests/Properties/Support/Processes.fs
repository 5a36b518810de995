/// Processes that are threads.
module Regge.Properties.Processes

open System
open System.Collections.Generic
open System.Threading
open System.Threading.Tasks
open Regge

/// The messages from one process to another. It sleeps at once, as a thread that spins and yields on a busy machine loses a time slice for each message.
type private Mailbox() =
    let messages, isClosed = Queue<byte[]>(), ref false

    let change (action: unit -> unit) =
        lock messages (fun () ->
            action ()
            Monitor.Pulse messages)

    member _.Add(message: byte[]) = change (fun () -> messages.Enqueue message)
    member _.Close() = change (fun () -> isClosed.Value <- true)

    member _.Take() =
        lock messages (fun () ->
            while messages.Count = 0 && not isClosed.Value do
                Monitor.Wait messages |> ignore

            messages.Dequeue())

/// Does some work in each of several processes. When one ends, any that waits for it fails.
let together (count: int) (work: IPeers -> 'T) : 'T[] =
    let mail = Array2D.init count count (fun _ _ -> Mailbox())

    let run (rank: int) () =
        try
            work
                { new IPeers with
                    member _.Rank = rank
                    member _.Count = count

                    member _.Exchange(target, message, source) =
                        mail[rank, target].Add(message.ToArray())
                        ReadOnlyMemory(mail[source, rank].Take())
                }
        finally
            mail[rank, *] |> Array.iter _.Close()

    Task
        .WhenAll([ for rank in 0 .. count - 1 -> Task.Factory.StartNew(run rank, TaskCreationOptions.LongRunning) ])
        .Result
