package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strconv"
	"strings"
)

// source is what the Go files declare. They are parsed and not imported, since
// they need not compile until the deep-copy code has been regenerated.
type source struct {
	types     map[string]declaration
	constants []constant
}

type declaration struct {
	doc        string
	definition ast.Expr
}

// constant is a named string. typeName may be empty.
type constant struct{ name, typeName, value, doc string }

func parseSource(dir string) (source, error) {
	s := source{types: map[string]declaration{}}
	paths, _ := filepath.Glob(filepath.Join(dir, "*.go"))
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
		if err != nil {
			return s, err
		}
		for _, decl := range file.Decls {
			if group, ok := decl.(*ast.GenDecl); ok {
				s.add(group)
			}
		}
	}
	return s, nil
}

func (s *source) add(group *ast.GenDecl) {
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			s.types[spec.Name.Name] = declaration{commentText(group.Doc), spec.Type}
		case *ast.ValueSpec:
			if group.Tok != token.CONST || len(spec.Values) != 1 {
				continue
			}
			c := constant{name: spec.Names[0].Name, doc: commentText(spec.Doc)}
			if !group.Lparen.IsValid() {
				c.doc = commentText(group.Doc)
			}
			if name, ok := spec.Type.(*ast.Ident); ok {
				c.typeName = name.Name
			}
			if literal, ok := spec.Values[0].(*ast.BasicLit); ok {
				c.value, _ = strconv.Unquote(literal.Value)
				s.constants = append(s.constants, c)
			}
		}
	}
}

// commentText is a comment on one line, without its markers.
func commentText(comment *ast.CommentGroup) string {
	var words []string
	for line := range strings.Lines(comment.Text()) {
		if !strings.HasPrefix(line, "+") {
			words = append(words, strings.Fields(line)...)
		}
	}
	return strings.Join(words, " ")
}
