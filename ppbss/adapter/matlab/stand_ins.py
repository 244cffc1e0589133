"""Functions that take the place of the interpreter's own, since a run has no screen or keyboard."""

from pathlib import Path

_DRAWING = """
annotation area axes axis bar barh box caxis cla clf clim close colorbar colormap contour contourf
drawnow errorbar exportgraphics figure fill gca gcf grid histogram hold image imagesc imshow legend
line linkaxes loglog mesh movegui nexttile patch pcolor plot plot3 polar polarplot print quiver
rectangle saveas savefig scatter scatter3 semilogx semilogy sgtitle shading shg stairs stem subplot
subtitle surf text tiledlayout title view waitbar waterfall xlabel xlim xline xticklabels xticks
ylabel ylim yline yticklabels yticks yyaxis zlabel zlim
"""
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
    bodies = dict.fromkeys(_DRAWING.split(), "varargout = cell(1, nargout);")
    for name in _WAITING.split():
        bodies[name] = f"error('{name} waits for input, which a run cannot give; remove it');"
    for name in ("exit", "quit"):
        bodies[name] = f"error('{name} would end the interpreter; use return or error');"
    for name, body in (bodies | {"clear": _CLEAR.strip()}).items():
        (folder / f"{name}.m").write_text(f"function varargout = {name}(varargin)\n{body}\nend\n")
