// Package style_test holds the source to the rules that no linter knows.
package style_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// eachFile parses every Go file of the module, whatever its build tags.
func eachFile(t *testing.T, visit func(path string, positions *token.FileSet, file *ast.File)) {
	t.Helper()
	t.Chdir("../../..")
	positions := token.NewFileSet()
	testkit.Check(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		if err == nil {
			visit(path, positions, file)
		}
		return err
	}))
}

func TestNoPackageHasOver3000Lines(t *testing.T) {
	lines := map[string]int{}
	eachFile(t, func(path string, positions *token.FileSet, file *ast.File) {
		if !strings.HasSuffix(path, "_test.go") {
			lines[filepath.Dir(path)] += positions.File(file.Pos()).LineCount()
		}
	})
	for dir, n := range lines {
		if n > 3000 {
			t.Errorf("%s has %d lines without its tests; split it by job", dir, n)
		}
	}
}

// The initialiser of an if or a switch may only give values to the variables that are then tested.
func TestNoStatementHidesInAnInitialiser(t *testing.T) {
	eachFile(t, func(_ string, positions *token.FileSet, file *ast.File) {
		for node := range ast.Preorder(file) {
			if init, tests := initialiserOf(node); init != nil && !feeds(init, tests) {
				t.Errorf("%s: give this statement a line of its own", positions.Position(init.Pos()))
			}
		}
	})
}

// initialiserOf returns the initialiser of an if or a switch, and the expressions that choose a branch.
func initialiserOf(node ast.Node) (init ast.Stmt, tests []ast.Expr) {
	switch statement := node.(type) {
	case *ast.IfStmt:
		return statement.Init, []ast.Expr{statement.Cond}
	case *ast.SwitchStmt:
		if statement.Tag != nil {
			return statement.Init, []ast.Expr{statement.Tag}
		}
		for _, clause := range statement.Body.List {
			tests = append(tests, clause.(*ast.CaseClause).List...)
		}
		return statement.Init, tests
	}
	return nil, nil
}

// feeds reports whether a statement declares or sets a plain variable that one of some expressions reads.
func feeds(init ast.Stmt, tests []ast.Expr) bool {
	assignment, ok := init.(*ast.AssignStmt)
	if !ok || assignment.Tok != token.DEFINE && assignment.Tok != token.ASSIGN {
		return false
	}
	set := map[string]bool{}
	for _, left := range assignment.Lhs {
		if name, ok := left.(*ast.Ident); ok {
			set[name.Name] = true
		}
	}
	for _, test := range tests {
		for node := range ast.Preorder(test) {
			if name, ok := node.(*ast.Ident); ok && set[name.Name] {
				return true
			}
		}
	}
	return false
}
