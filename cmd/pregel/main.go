// Pregel runs graph algorithms on files of any size. Run "pregel help" for its
// commands.
package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/cmd/pregel/internal/catalog"
	"github.com/pregel-go/pregel/internal/command/console"
)

func main() {
	root := rootCommand()
	root.SetArgs(programFirst(root, os.Args[1:]))
	os.Exit(console.Execute(root))
}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:     "pregel",
		Short:   "Run graph algorithms on graphs of any size",
		Example: "  pregel run sssp roads.gr --source 1\n  pregel help sssp",
		Version: version(),
	}
	run := runCommand()
	root.AddCommand(run, importCommand(), infoCommand(), convertCommand(), generateCommand())
	root.AddCommand(graph500Command(), scaleCommand(), versionCommand())
	root.SetHelpCommand(helpCommand(root, run))
	return root
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version", Args: console.Arguments(),
		RunE: console.Action(func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), "pregel version", version())
			return err
		}),
	}
}

func runCommand() *cobra.Command {
	run := programGroup("run", "Run a program on a graph")
	for _, program := range catalog.All() {
		run.AddCommand(program.Cobra())
	}
	return run
}

// programGroup returns a command whose first argument is a program.
func programGroup(name, summary string) *cobra.Command {
	return &cobra.Command{
		Use: name + " PROGRAM GRAPH", Short: summary, Args: cobra.ArbitraryArgs,
		// Flags belong to the program, so they cannot be checked until a program is named.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, args []string) error {
			var names []string
			for _, program := range cmd.Commands() {
				names = append(names, program.Name())
			}
			if len(args) == 0 {
				return fmt.Errorf("PROGRAM is missing; choose one of %s", strings.Join(names, ", "))
			}
			return fmt.Errorf("there is no program %q; choose one of %s", args[0], strings.Join(names, ", "))
		},
	}
}

// helpCommand replaces Cobra's help command, so that a program can be named without "run" before it.
func helpCommand(root, run *cobra.Command) *cobra.Command {
	return &cobra.Command{
		Use: "help [COMMAND | PROGRAM]", Short: "Describe a command or a program",
		RunE: func(_ *cobra.Command, args []string) error {
			for _, parent := range []*cobra.Command{root, run} {
				if topic, rest, err := parent.Find(args); err == nil && len(rest) == 0 {
					topic.InitDefaultHelpFlag()
					return topic.Help()
				}
			}
			return fmt.Errorf("there is no command or program %q", strings.Join(args, " "))
		},
	}
}

func version() string {
	v := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		v = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s/%s", v, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// programFirst moves a program's name in front of any flags. Until Cobra has found the program, it does not know
// which flags take a value, and could mistake the name for the value of a preceding flag.
func programFirst(root *cobra.Command, args []string) []string {
	for _, group := range root.Commands() {
		at := slices.Index(args, group.Name())
		if at < 0 || !group.HasSubCommands() || at > 0 && !strings.HasPrefix(args[0], "-") {
			continue
		}
		for i := at + 1; i < len(args); i++ {
			named := slices.IndexFunc(group.Commands(), func(c *cobra.Command) bool { return c.Name() == args[i] })
			if named >= 0 && !takesValue(group.Commands()[named], args[i-1]) {
				return slices.Concat([]string{args[at], args[i]}, args[:at], args[at+1:i], args[i+1:])
			}
		}
	}
	return args
}

func takesValue(cmd *cobra.Command, arg string) bool {
	flag := cmd.Flags().Lookup(strings.TrimPrefix(arg, "--"))
	if len(arg) == 2 && arg[0] == '-' {
		flag = cmd.Flags().ShorthandLookup(arg[1:])
	}
	return strings.HasPrefix(arg, "-") && flag != nil && flag.NoOptDefVal == ""
}
