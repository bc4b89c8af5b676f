type t = int list

let one x = [x]
let push x pile = x :: pile
let top pile = List.hd pile
