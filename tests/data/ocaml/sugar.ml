(* Sugar that typing takes away. Each function of () must end as it does in OCaml. Which exception
   comes out shows what ran first. *)

let a () = failwith "a" and b () = failwith "b" and c () = failwith "c"
type point = { x : int; y : int; z : int }
let origin = { x = 0; y = 0; z = 0 }
let three ~p ~q r = (p * 100) + (q * 10) + r
let scaled ?(by = 10) ?plus n = (n * by) + Option.value plus ~default:0

let match_tuple () = match (a (), b ()) with 1, _ -> 0 | _ -> 1
let match_nested () = match ((a (), b ()), c ()) with (0, _), 0 -> 0 | _ -> 1
let match_handled () = match (a (), b ()) with 1, 1 -> 0 | _ -> 1 | exception Not_found -> 2
let let_tuple () = let m, n = (a (), b ()) in m + n
let let_constructor () = let Some m, n = (Some (a ()), b ()) in m + n
let let_constant () = let m, 1 = (a (), 2) in m + 1
let let_and () = let m = a () and n = b () in m + n
let record_order () = { y = b (); x = a (); z = 0 }
let update_order () = { (c ()) with y = b (); x = a () }
let update () = ({ origin with y = 2 }, { origin with z = 3; x = 1 }.z)
let labels () = (three ~q:2 3 ~p:1, three 1 2 3, (three ~q:2) ~p:1 3, (three 3) ~q:2 ~p:1)
let labels_order () = three ~q:(b ()) 0 ~p:(a ())
let labels_waiting () = ignore (three (c ()) ~q:(b ()))
let labels_first () = ignore (three ~p:(a ()) (c ()))
let optional () = (scaled 1, scaled ~by:2 ~plus:1 3, scaled ?plus:(Some 4) ?by:None 1, List.map scaled [ 1 ])
let optional_partial () = List.map (scaled ~by:3) [ 1; 2 ]
let default_waits () = let f ?(n = a ()) m k = n + m + k in ignore (f 1); 0
let pipes () = a () |> max (b ())
let lazy_and () = (false && a (), true || a (), ( && ) false (a ()), List.for_all (fun n -> n > 0 && a ()) [ 0; 1 ])
let strict_and () = let both = ( && ) in both false (a ())
let pattern_at_once () = let f (Some m) n = m + n in ignore (f None)
let second_pattern () = (fun _ 0 -> 1) 1 1
let first_pattern () = (fun 0 -> 1) 1
let brackets () = 1 + begin match 1 with 0 -> 1 end
let let_fails () = let [ m ] = [] in m + 1
let let_and_fails () = let m = 1 and (Some n) = None in m + n
let asserts () = 1 + (assert (1 > 2); 3)
let mixed_case () = List.map (fun f -> match f () with None | (exception Failure _) -> 0 | Some n -> n) [ a; (fun () -> Some 2) ]

let convert f = function Ok n -> Ok (f n) | Error _ as e -> e
let retyped () = (convert string_of_int (Ok 1), convert string_of_int (Error [ true ]))
let (Error _ as failed) = Error []
let retyped_global () = (convert succ failed = Error [ 1 ], convert not failed = Error [ true ])
let emptied () = List.map (function [] as l -> l | n :: _ -> [ n > 0 ]) [ []; [ 1 ] ]
let nothing, identity = ([], fun v -> v)
let global_pattern () = (1 :: nothing, true :: nothing, identity 'c', identity "s")
let local_pattern () = let none, f = (None, fun v -> [ v ]) in (f 1, f true, none = Some 1, none = Some "")
let local_whole () = let none, f = Fun.(None, fun v -> [ v ]) and (), g = ((), fun v -> Some v) in (f 1, f true, g 1, g none = None)
let local_match () = let (), f, l = ((), (fun v -> [ v ]), []) in (f 1, f true, 1 :: l, "" :: l)
let local_named () = let pair = (None, fun v -> [ v ]) in let _, f = pair in (f 1, f true)

type 'a tree = Leaf | Node of { left : 'a tree; label : 'a; right : 'a tree }
let relabel label = function Leaf -> Leaf | Node node -> Node { node with label }
let rec size = function Leaf -> 0 | Node n -> size n.left + 1 + size n.right
let inline () = let t = relabel 2 (Node { left = Leaf; label = 1; right = Leaf }) in (t, size t)

type 'a stream = Next of 'a * 'a stream Lazy.t
let rec from n = Next (n, lazy (from (n + 1)))
let lazy_pattern () = match from 1 with Next (_, (lazy (Next (n, _)))) -> n

let ( let* ) = Option.bind
let ( and* ) m n = Option.bind m (fun m -> Option.map (fun n -> (m, n)) n)
let monadic () = let* m = Some 1 and* n = Some 2 in Some (m - n)
let monadic_order () = let* m = a () and* n = b () in Some (m - n)

module Counter (Step : sig val by : int end) = struct
  exception Stop
  let next n = if n > 9 then raise Stop else n + Step.by
end
module One = struct let by = 1 end
module First = Counter (One)
module Second = Counter (One)
let own_exceptions () = try (try First.next 10 with Second.Stop -> 1) with First.Stop -> 2
let add by n = let module M = struct let step = by * 2 let next n = n + step end in M.next n
let local_module () = (add 1 2, add 5 5)
let local_functor () = let module S = Set.Make (Int) in S.(elements (add 1 (of_list [ 3; 2 ])))
let literals () = (0x1F, -0b11, 1_000, '\065', "a\tb\
    c", {q|\n|q}, "abc".[1], 5 land 6, -5 asr 1)
