// Package programs has nothing of its own. Each package below it is a family of shipped
// algorithms, written on the public API, and the tests here are those that span them.
package programs
