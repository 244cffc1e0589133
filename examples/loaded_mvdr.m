function w = loaded_mvdr(R, a, gamma)
% Sample-matrix MVDR with diagonal loading.
%   R      sample covariance, sensors x sensors
%   a      presumed steering vector, a column
%   gamma  loading, in units of R's smallest eigenvalue: an option, +method.NAME.gamma=10
loading = gamma * max(min(real(eig(R))), eps * real(trace(R)));
w = (R + loading * eye(size(R))) \ a;
w = w / (a' * w);
end
