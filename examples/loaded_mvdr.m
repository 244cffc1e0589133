function w = loaded_mvdr(R, a, gamma)
% Sample-matrix MVDR, loaded by gamma times the smallest eigenvalue of R.
if nargin < 3, gamma = 10; end
loading = gamma * max(min(real(eig(R))), eps * real(trace(R)));
w = (R + loading * eye(size(R))) \ a;
w = w / (a' * w);
end
