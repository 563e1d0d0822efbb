package condition

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/cel-go/common/ast"
	"github.com/google/cel-go/common/operators"
	"github.com/google/cel-go/common/overloads"
	"github.com/google/cel-go/common/types"
)

// survey records what an expression reads, and refuses what cannot be answered safely.
func (c *Condition) survey(checked *ast.AST) error {
	root := ast.NavigateAST(checked)
	for _, call := range ast.MatchDescendants(root, ast.FunctionMatcher(overloads.Matches)) {
		// Compiling a pattern is work that the cost limit does not count.
		if args := call.AsCall().Args(); args[len(args)-1].Kind() != ast.LiteralKind {
			return errors.New("the pattern of matches must be written out, as in request.path.matches('^/v[0-9]+/')")
		}
	}
	for _, use := range ast.MatchDescendants(root, ast.KindMatcher(ast.IdentKind)) {
		name := variableName(use.AsIdent())
		if variables[name] == nil {
			continue
		}
		c.reads[name] = true
		switch name {
		case userGroups:
			// A large cookie keeps only the groups that rules name, so all must be known here.
			group, ok := literalBeside(use, operators.In, 0)
			if !ok {
				return errors.New("user.groups can only be tested for a name that is written out, as in 'ops' in user.groups")
			}
			c.Groups = append(c.Groups, group)
		case requestHeaders, requestQuery:
			key, ok := literalBeside(use, operators.Index, 1)
			if !ok {
				return fmt.Errorf("%s can only be read by a name that is written out, as in %[1]s['name'] != ''", name)
			}
			if name == requestHeaders && isReserved(key) {
				return fmt.Errorf("the header %s is not for rules: use request.host, request.address, user or device, which a client cannot forge", key)
			}
			c.keys[name] = append(c.keys[name], key)
		}
	}
	slices.Sort(c.Groups)
	c.Groups = slices.Compact(c.Groups)
	return nil
}

// variableName drops the dot by which an expression can reach past a local name.
func variableName(written string) string { return strings.TrimPrefix(written, ".") }

// literalBeside returns the string that is the other operand, at position, of the operator applied to use.
func literalBeside(use ast.NavigableExpr, operator string, position int) (string, bool) {
	parent, ok := use.Parent()
	if !ok || parent.Kind() != ast.CallKind || parent.AsCall().FunctionName() != operator {
		return "", false
	}
	literal, ok := parent.AsCall().Args()[position].AsLiteral().(types.String)
	return string(literal), ok
}

// isReserved is true of headers that look like facts but are the client's
// claim, or that differ from one proxy's check to another's.
func isReserved(header string) bool {
	header = strings.ToLower(header)
	hasPrefix := func(prefix string) bool { return strings.HasPrefix(header, prefix) }
	return slices.Contains([]string{"host", "cookie", "forwarded", "x-real-ip"}, header) ||
		slices.ContainsFunc([]string{"x-auth-", "x-forwarded-", "x-original-"}, hasPrefix)
}
