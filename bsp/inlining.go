package bsp

// The engine's generic loops are compiled in the package that runs a program, and
// the compiler can inline a helper there only if a package that it imports has
// inlined that helper itself. So each package that programs import instantiates
// its generic code once. Without this, the loops make a call for every edge.
var _ = Run[int, int]
