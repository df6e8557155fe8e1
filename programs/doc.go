// Package programs has nothing of its own. Each package below it is a family of shipped
// algorithms, written on the public API, and the tests here are those that span them.
//
// Each that has an answer for every vertex gives it as a bsp.Result. Where a function returns a
// slice, a partition or a set instead, its twin whose name ends in Result does that.
package programs
