"""Functions that take the place of the interpreter's own, since a run has no screen or keyboard."""

from pathlib import Path

_DRAWING = """
addpoints animatedline annotation area axes bar bar3 barh box camlight cla clf close colorbar
colormap colororder compass contour contour3 contourf daspect datacursormode drawnow errorbar
exportgraphics ezplot figure fill findall findobj fplot gca gcf getframe grid histogram hold image
imagesc imshow legend lighting line linkaxes loglog mesh meshc meshz movegui msgbox nexttile pan
patch pbaspect pcolor pie plot plot3 plotyy polar polaraxes polarplot print quiver quiver3 rectangle
rotate3d rticks saveas savefig scatter scatter3 semilogx semilogy set sgtitle shading shg stairs
stem stem3 subplot subtitle surf surfc surfl text thetaticks tiledlayout title view waitbar
waterfall xlabel xline xtickangle xticklabels ylabel yline ytickangle yticklabels yyaxis zlabel zoom
zticks
"""
# Code reads numbers back from these, to place a label or a line.
_LIMITS = "caxis clim rlim thetalim xlim xticks ylim yticks zlim"
# The methods of what a drawing function returns. It takes any property, and gives numbers for some.
_GRAPHIC = {
    "ppbss_graphic": "varargout = {class(struct(), 'ppbss_graphic')};",
    "get": """
name = lower(varargin{end});
varargout = varargin(1);
if ischar(name) && ~isempty(regexp(name, '(lim|tick|data)$', 'once'))
    varargout = {[0 1]};
elseif ischar(name) && ~isempty(regexp(name, 'position$', 'once'))
    varargout = {[0 0 1 1]};
elseif ischar(name) && ~isempty(regexp(name, '(size|width)$', 'once'))
    varargout = {1};
end""",
    "subsref": """
value = varargin{1};
for step = varargin{2}(:)'
    if ~isa(value, 'ppbss_graphic')
        value = subsref(value, step);
    elseif strcmp(step.type, '.')
        value = get(value, step.subs);
    end
end
varargout = {value};""",
    "double": "varargout = {1};",
    **dict.fromkeys(["subsasgn", "horzcat", "vertcat"], "varargout = {ppbss_graphic()};"),
    **dict.fromkeys(["set", "delete"], "varargout = cell(1, nargout);"),
}
_WAITING = """
ginput input inputdlg kbhit keyboard menu questdlg uigetdir uigetfile uiputfile uiwait
waitforbuttonpress yes_or_no
"""
# In a function, `clear all` would remove its own arguments.
_CLEAR = """
if ~isempty(varargin) && ~any(ismember(varargin, {'all', '-all', '-a', 'variables', 'classes'}))
    evalin('caller', ['builtin(''clear''' sprintf(', ''%s''', varargin{:}) ');']);
end
"""


def write_stand_ins(folder: Path) -> None:
    """Write one .m file for each. A user's own file of the same name comes first."""
    drawn = "varargout = cell(1, nargout);\nvarargout(:) = {ppbss_graphic()};"
    bodies = dict.fromkeys(_DRAWING.split(), drawn)
    bodies |= dict.fromkeys(_LIMITS.split(), "varargout = {[0 1]};")
    bodies |= {"axis": "varargout = {[0 1 0 1]};", "clear": _CLEAR}
    bodies |= {f"@ppbss_graphic/{name}": body for name, body in _GRAPHIC.items()}
    for name in _WAITING.split():
        bodies[name] = f"error('{name} waits for input, which a run cannot give; remove it');"
    for name in ("exit", "quit"):
        bodies[name] = f"error('{name} would end the interpreter; use return or error');"
    (folder / "@ppbss_graphic").mkdir()
    for name, body in bodies.items():
        file = folder / f"{name}.m"
        file.write_text(f"function varargout = {file.stem}(varargin)\n{body.strip()}\nend\n")
