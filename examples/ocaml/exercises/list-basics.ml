(* The last item, the nth, the length and the reverse of a list, without the library. *)

exception Empty

let rec last = function
  | [] -> raise Empty
  | [ x ] -> x
  | _ :: t -> last t

let rec last_two = function
  | [] | [ _ ] -> None
  | [ x; y ] -> Some (x, y)
  | _ :: t -> last_two t

let rec nth l k =
  match l with
  | [] -> failwith "nth: too short"
  | h :: t -> if k = 0 then h else nth t (k - 1)

let length l =
  let rec aux n = function [] -> n | _ :: t -> aux (n + 1) t in
  aux 0 l

let rev l = List.fold_left (fun acc x -> x :: acc) [] l
let is_palindrome l = l = rev l

(* Try:
   last ["a"; "b"; "c"]
   last (List.tl [1])
   last_two [1; 2; 3; -4]
   nth ['x'; 'y'] 2
   length [[]; [1]; [2; 3]]
   is_palindrome [1; 2; 1], is_palindrome [1; 2]
   rev []
   rev
*)
