(* What runs when: each function of `()` ends in the first failure that OCaml meets, if any. *)

let e n = failwith (string_of_int n)
let ran f = match f () with _ -> "returns" | exception Failure n -> n
let always = Sys.int_size > 0

(* Optional arguments in a partial application. *)

let f ?(a = 1) ~c d = a + c + d
let g ?(a = 1) ?(b = 2) ~c ?(d = 3) ~e:last () = a + b + c + d + last
let h ~p ?(a = 1) ~c () = p + a + c
let delayed () = ran (fun () -> f ~a:(e 1) 1)
let delayed_runs () = (try f ~a:(e 1) 1 with Failure _ -> fun ~c -> c) ~c:1
let delayed_passed_on () = ran (fun () -> f ?a:(e 1) 1)
let after_the_gap () = f ~a:(e 1) (e 2) ~c:0 + (f ~a:(e 3) (e 4)) ~c:0
let two_delayed () = let later = g ~a:(e 1) ~b:(e 2) ~e:0 () in later ~c:0
let optional_gap () = ran (fun () -> g ~a:(e 1) ~c:0)
let after_an_optional_gap () = ran (fun () -> g ~b:(e 1) ~d:(e 2))
let across_two_gaps () = ran (fun () -> (g ~a:(e 1) ~e:0) ~b:0)
let to_the_third_gap () = ran (fun () -> ((g ~a:(e 1) ~e:0) ~b:0) ~c:0)
let after_a_required_one () = ran (fun () -> h ~p:0 ~a:(e 1) ())
let without_a_gap () = ran (fun () -> f ~a:(e 1))
let function_first () = ran (fun () -> (if always then e 1 else f) |> ignore; f)
let early ?(a = e 1) = let z = a in fun ~c d -> z + c + d
let not_yet_applied () = ran (fun () -> early 1)
let applied_at_last () = (early 1) ~c:1
let piped () = ran (fun () -> 1 |> f ~a:(e 1)), ran (fun () -> f ~a:(e 2) @@ 1)
let piped_to_an_open () = (1 |> List.(f ~a:2)) ~c:3

(* Optional parameters that a place leaves out. *)

let eager ?(a = e 1) = let z = a in fun x -> x + z
type holder = { held : ?a:int -> int -> int; plain : int -> int }
let holder = { held = eager; plain = eager }
let never_called () = List.map eager []
let called () = List.map eager [ 1 ]
let from_a_field () = List.map holder.held []
let in_a_field () = holder.plain 1
let annotated () = ran (fun () -> (eager : int -> int))
let annotated_inside () = List.map (eager : ?a:int -> int -> int) []
let opened () = List.map List.(eager) []
let chosen () = List.map (if always then eager else eager) []
let function_runs () = List.map (ignore (e 2); eager) []
let computed () = List.map (Fun.id eager) []

(* How long a default waits. *)

type single = Single
type record = { x : int }
let past_names () = ran (fun () -> (fun ?(a = e 1) x (y, _) () Single z -> a + x + y + z) 1 (2, 3) () Single)
let past_typed_parts () = ran (fun () -> (fun ?(a = e 1) (_ : int) ((x, y) : int * int) z -> a + z) 1 (2, 3))
let past_a_typed_default () = ran (fun () -> (fun ?(a = e 1) ?(b : int = 2) x z -> a + b + x + z) 1)
let past_fun () = ran (fun () -> (fun ?(a = e 1) -> fun x -> function () -> fun z -> a + x + z) 1 ())
let past_an_annotation () = ran (fun () -> (fun ?(a = e 1) x : (int -> int) -> fun z -> a + x + z) 1)
let past_a_new_type () = ran (fun () -> (fun ?(a = e 1) x -> fun (type t) (z : t) -> a + x, z) 1)
let past_an_opened_pattern () = ran (fun () -> (fun ?(a = e 1) List.(x) z -> a + x + z) 1)
let not_past_an_open () = ran (fun () -> (fun ?(a = e 1) x -> List.(fun z -> a + x + z)) 1)
let not_past_an_alias () = ran (fun () -> (fun ?(a = e 1) (_ as x) z -> a + x + z) 1)
let not_past_a_typed_name () = ran (fun () -> (fun ?(a = e 1) ((x : int), _) z -> a + x + z) (1, 2))
let not_past_a_record () = ran (fun () -> (fun ?(a = e 1) { x } z -> a + x + z) { x = 1 })
let not_past_a_test () = (fun ?(a = e 1) (Some x) z -> a + x + z) None 1
let not_past_a_choice () = ran (fun () -> (fun ?(a = e 1) (() | ()) z -> a + z) ())
let not_past_cases () = ran (fun () -> (fun ?(a = e 1) -> function 0 -> succ | _ -> fun z -> a + z) 0)
let not_past_a_guard () = ran (fun () -> (fun ?(a = e 1) -> function x when x > 0 -> fun z -> a + z) 1)
let before_forcing () = (fun ?(a = e 1) (lazy x) z -> a + x + z) (lazy (e 2)) 1
let up_to_the_test () = ran (fun () -> (fun ?(a = e 1) x (Some y) -> a + x + y) 1)
let in_order () = (fun ?(a = e 1) ?(b = e 2) () -> a + b) ()
let with_a_constructor () = ran (fun () -> (fun ?a:(Some a = e 1) ~c z -> a + c + z) ?a:None)
let before_a_constructor () = ran (fun () -> (fun ?(a = e 1) ?b:(() = ()) ~c -> a + c) ?a:None ?b:None)
let with_a_constant () = ran (fun () -> (fun ?a:(1 = e 1) x z -> x + z) 1)
let constant_fails () = (fun ?a:(1 = 2) x z -> x + z) 1 2
let typed_constant_fails () = (fun ?a:(1 : int = 2) x -> x) 1
let constructor_fails () = (fun y ?a:(Some a = None) x -> a + x + y) 1 2
let default_in_parts () = (fun ?a:((b, 1) = (e 1, 2)) x -> b + x) 1
let past_a_plain_option () = ran (fun () -> (fun ?(a = e 1) ?b x z -> a + x + z, b) 1)
let not_past_a_tested_option () = ran (fun () -> (fun ?(a = e 1) ?b:(Some b) x -> a + b + x) ?a:None ~b:1)

(* The tuple of a match runs from the left only if it is written there. *)

let plain () = match (e 1, e 2) with _ -> 0
let in_an_open () = match List.(e 1, e 2) with _ -> 0
let in_let_open () = match let open List in (e 1, e 2) with _ -> 0
let in_let_module () = match let module L = List in (e 1, e 2) with _ -> 0
let constrained () = match ((e 1, e 2) : int * int) with _ -> 0
let coerced () = match ((e 1, e 2) :> int * int) with _ -> 0
let constrained_open () = match (List.(e 1, e 2) : int * int) with _ -> 0
let in_begin () = match begin e 1, e 2 end with _ -> 0
let with_an_attribute () = match (e 1, e 2) [@note] with _ -> 0
let with_a_semicolon () = match (e 1, e 2;) with _ -> 0
let under_a_new_type () = match fun (type t) -> (e 1, e 2) with _ -> 0
let with_a_handler () = match (e 1, e 2) with _ -> 0 | exception Not_found -> 1
let opened_handler () = match e 1 with _ -> 0 | Stdlib.(exception Failure _) -> 1
let let_as_a_match () = let Some a, b = (e 1, e 2) in a + b
let let_with_an_open () = let Some a, b = List.(e 1, e 2) in a + b
let let_with_an_attribute () = let Some a, b = (e 1, e 2) [@@note] in a + b
let let_with_an_early_attribute () = let[@note] Some a, b = (e 1, e 2) in a + b
let let_with_a_late_attribute () = let Some a, b = (e 1, e 2) [@note] in a + b
let let_with_a_type () = let (Some a, b) : int option * int = (e 1, e 2) in a + b

(* The pattern of a `let` meets each part of a tuple as soon as that has run. *)

let direct () = let a, 1 = (e 1, 2) in a
let through_an_open () = let a, 1 = List.(e 1, 2) in a
let through_if () = let a, 1 = if always then (e 1, 2) else (0, 1) in a
let through_let () = let a, 1 = let two = 2 in (e 1, two) in a
let through_a_sequence () = let a, 1 = ignore 0; (e 1, 2) in a
let through_a_match () = let a, 1 = match [ 1 ] with [] -> (0, 1) | _ :: _ -> (e 1, 2) in a
let through_try () = let a, 1 = try (0, 2) with Match_failure _ -> (7, 1) in a
let nested () = let (a, 1), b = if always then ((e 1, 2), 0) else ((0, 1), 0) in a + b
let through_the_identity () = let (a, 1), b = Fun.id (Fun.id (e 1, 2), 0) in a + b
let not_through_a_call () = let a, 1 = Fun.const (e 1, 2) 0 in a
let not_under_an_alias () = let (a, 1) as b = (e 1, 2) in a, b
let in_a_module () = let module M = struct let a, 1 = (e 1, 2) end in M.a

(* An operator is expanded only if its own name is applied to both operands. *)

module B = Bool
module Included = struct include Bool end
module Kept : module type of Bool = Bool
module External : sig external ( && ) : bool -> bool -> bool = "%sequand" end = Bool
module Sealed : sig val ( && ) : bool -> bool -> bool end = Bool
let both = ( && )
let constrained_and () = (( && ) : bool -> bool -> bool) false (e 1)
let coerced_or () = (( || ) :> bool -> bool -> bool) true (e 1)
let bracketed () = begin (( && ) [@note]) end false (e 1)
let qualified () = Bool.( && ) false (e 1), Stdlib.( || ) true (e 2), B.( && ) false (e 3)
let included () = Included.( && ) false (e 1), Included.(true || e 2)
let kept () = Kept.( && ) false (e 1), External.( && ) false (e 2)
let sealed () = Sealed.( && ) false (e 1)
let renamed () = both false (e 1)
let opened_operator () = Bool.(( && )) false (e 1)
let in_two_steps () = (( && ) false) (e 1)
let applied_by_operators () = ran (fun () -> ( && ) false @@ e 1), ran (fun () -> e 2 |> ( || ) true)
let constrained_pipe () = (( |> ) : int -> (int -> int) -> int) (e 1) (e 2)
let opened_pipe () = Stdlib.(( |> )) (e 1) (e 2)
let longer_pipe () = ( |> ) (e 1) (e 2) 0
let longer_apply () = ( @@ ) (e 1) (e 2) 0
let pipe_to_a_match () = e 1 |> (match e 2 with _ -> succ)

(* Places, and what `lazy` runs at once. *)

let place_in_an_open () = List.(match 1 with 0 -> 0)
let place_of_assert () = List.(assert false)
let place_in_a_constraint () = (match 1 with 0 -> 0 : int)
let place_before_a_semicolon () = (match 1 with 0 -> 0;)
let place_of_a_typed_pattern () = let (0 : int) = 1 in 0
let place_of_an_opened_pattern () = let List.(0) = 1 in 0
let place_of_a_case () = (function 0 -> fun z -> z) 1 2
let suspended () = lazy List.(1), lazy (1 : int)
