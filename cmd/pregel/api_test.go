package main

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

const module = "github.com/pregel-go/pregel/"

var recordAPI = flag.Bool("record", false, "add what is new to the files in api/")

// keepsTo fails if a recorded line no longer holds, or a new one is not recorded.
func keepsTo(t *testing.T, path string, now []string) {
	t.Helper()
	recorded := strings.FieldsFunc(readFile(t, path), func(r rune) bool { return r == '\n' })
	for _, line := range recorded {
		if !slices.Contains(now, line) {
			t.Errorf("a caller may depend on this, and it is gone or has changed:\n%s", line)
		}
	}
	for _, line := range now {
		if !slices.Contains(recorded, line) {
			recorded = append(recorded, line)
			if !*recordAPI {
				t.Errorf("this is new; to promise it, run go test ./cmd/pregel -run API -record:\n%s", line)
			}
		}
	}
	slices.Sort(recorded)
	if *recordAPI {
		testkit.Check(t, os.WriteFile(path, []byte(strings.Join(recorded, "\n")+"\n"), 0o600))
	}
}

func TestTheGoAPIOnlyGrows(t *testing.T) {
	listing, err := exec.Command("go", "list", "-export", "-f", "{{.ImportPath}}\t{{.Name}}\t{{.Export}}",
		"../../...").Output()
	testkit.Check(t, err)
	var lines []string
	for entry := range strings.Lines(string(listing)) {
		fields := strings.Split(strings.TrimSuffix(entry, "\n"), "\t")
		if fields[1] == "main" || fields[2] == "" || strings.Contains(fields[0], "/internal") {
			continue
		}
		open := func(string) (io.ReadCloser, error) { return os.Open(fields[2]) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(fields[0])
		testkit.Check(t, err)
		for _, name := range pkg.Scope().Names() {
			for _, line := range declarations(pkg.Scope().Lookup(name)) {
				lines = append(lines, strings.TrimPrefix(fields[0], module)+": "+line)
			}
		}
	}
	keepsTo(t, "../../api/go.txt", lines)
}

// declarations describes what a caller can see of an object.
func declarations(o types.Object) (lines []string) {
	if !o.Exported() {
		return nil
	}
	switch o := o.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", o.Name(), spell(o.Type()), o.Val())}
	case *types.Func:
		return []string{"func " + o.Name() + strings.TrimPrefix(spell(o.Type()), "func")}
	case *types.Var:
		return []string{"var " + o.Name() + " " + spell(o.Type())}
	}
	name := "type " + spell(o.Type())
	if o.(*types.TypeName).IsAlias() {
		return []string{name + " = " + spell(types.Unalias(o.Type()))}
	}
	fields, isStruct := o.Type().Underlying().(*types.Struct)
	if !isStruct {
		lines = append(lines, name+" "+spell(o.Type().Underlying())) // an interface cannot even grow
	} else {
		lines = append(lines, name+" struct")
		for f := range fields.Fields() {
			if f.Exported() {
				lines = append(lines, name+", field "+f.Name()+" "+spell(f.Type()))
			}
		}
	}
	for m := range o.Type().(*types.Named).Methods() {
		if m.Exported() {
			lines = append(lines,
				"method ("+spell(m.Signature().Recv().Type())+") "+m.Name()+strings.TrimPrefix(spell(m.Type()), "func"))
		}
	}
	return lines
}

// spell leaves out the names of a function's parameters, which no caller depends on.
func spell(t types.Type) string {
	text := func(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }
	s, isFunc := t.(*types.Signature)
	if !isFunc {
		return text(t)
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range tuple.Variables() {
			vars = append(vars, types.NewParam(0, nil, "", v.Type()))
		}
		return types.NewTuple(vars...)
	}
	parameters := ""
	for p := range s.TypeParams().TypeParams() {
		parameters += "[" + text(p) + " " + text(p.Constraint()) + "]"
	}
	bare := types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	return "func" + parameters + strings.TrimPrefix(text(bare), "func")
}

func TestTheCommandLineAPIOnlyGrows(t *testing.T) {
	flagsOf := func(cmd *cobra.Command) (flags []string) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			flags = append(flags, fmt.Sprintf("--%s %s %q", f.Name, f.Value.Type(), f.DefValue))
			if f.Shorthand != "" {
				flags = append(flags, "-"+f.Shorthand+" is --"+f.Name)
			}
		})
		return flags
	}
	var lines []string
	for _, cmd := range rootCommand().Commands() {
		common := flagsOf(cmd) // or else those that all its programs have
		for i, program := range cmd.Commands() {
			if i == 0 {
				common = flagsOf(program)
			}
			common = slices.DeleteFunc(common, func(f string) bool { return !slices.Contains(flagsOf(program), f) })
		}
		lines = append(lines, cmd.Use)
		for _, f := range common {
			lines = append(lines, cmd.Name()+" "+f)
		}
		for _, program := range cmd.Commands() {
			for _, f := range append(flagsOf(program), "GRAPH") {
				if !slices.Contains(common, f) && cmd.Name() == "run" { // scale has the same programs
					lines = append(lines, "run "+program.Name()+" "+f)
				}
			}
		}
	}
	keepsTo(t, "../../api/commands.txt", lines)
}
