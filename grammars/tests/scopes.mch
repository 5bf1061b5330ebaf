// SYNTAX TEST "source.classical-b"

   MACHINE Counter
// ^^^^^^^ storage.type.classical-b
//         ^^^^^^^ entity.name.type.classical-b

   DEFINITIONS limit(n) == n * 2; "more.def"
// ^^^^^^^^^^^ storage.type.classical-b
//             ^^^^^ entity.name.function.classical-b
//                      ^^ keyword.operator.assignment.classical-b
//                             ^ constant.numeric.classical-b
//                                ^^^^^^^^^^ string.quoted.double.classical-b

   INVARIANT floor : NAT1 & size <= card(s) /* END */
// ^^^^^^^^^ storage.type.classical-b
//           ^^^^^ variable.other.classical-b
//                 ^ keyword.operator.classical-b
//                   ^^^^ support.type.classical-b
//                          ^^^^ variable.other.classical-b - support.function.classical-b
//                                  ^^^^ support.function.classical-b
//                                             ^^^ comment.block.classical-b - keyword.control.classical-b

   r <-- step(n) = PRE !x.(x : 1..n) THEN r := TRUE END
//   ^^^ keyword.operator.assignment.classical-b
//       ^^^^ entity.name.function.classical-b
//                 ^^^ keyword.control.classical-b
//                     ^ keyword.control.classical-b
//                             ^ constant.numeric.classical-b
//                              ^^ keyword.operator.classical-b
//                                          ^^ keyword.operator.assignment.classical-b
//                                             ^^^^ constant.language.classical-b
//                                                  ^^^ keyword.control.classical-b

   x :(x > x$0 or x ∈ ℕ)
//         ^^^ variable.other.classical-b
//             ^^ keyword.operator.expression.classical-b
//                  ^ keyword.operator.classical-b
//                    ^ support.type.classical-b

   IMPLEMENTATION Counter_i REFINES Counter
// ^^^^^^^^^^^^^^ storage.type.classical-b
//                ^^^^^^^^^ entity.name.type.classical-b
//                          ^^^^^^^ storage.type.classical-b
//                                  ^^^^^^^ entity.name.type.classical-b

   IMPORTS Store VALUES top = 9 LOCAL_OPERATIONS
// ^^^^^^^ storage.type.classical-b
//               ^^^^^^ storage.type.classical-b
//                              ^^^^^^^^^^^^^^^^ storage.type.classical-b

   VARIANT top - n
// ^^^^^^^ keyword.control.classical-b

   move ref rise, fall = WITNESS d = 1 THEN skip END
// ^^^^ entity.name.function.classical-b
//      ^^^ storage.type.classical-b
//          ^^^^ entity.name.function.classical-b
//                       ^^^^^^^ keyword.control.classical-b

   IF ref = 0 or ref mod n = 1 THEN ref := 1 END
//    ^^^ variable.other.classical-b - storage.type.classical-b
//               ^^^ variable.other.classical-b - storage.type.classical-b
//                                  ^^^ variable.other.classical-b - storage.type.classical-b
