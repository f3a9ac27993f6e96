import type { Wording } from '../wording';

/** Model-translated. */
export const vi: Wording = {
  '*': {
    title: 'Mã xác minh [{appName} ]của bạn',
    instruction: 'Nhập mã này tại nơi bạn đã yêu cầu để xác minh địa chỉ email.',
    expiry: 'Mã có hiệu lực trong {duration}.',
    reference: 'Tham chiếu: {reference}',
    linkIntro: 'Hoặc tiếp tục trong trình duyệt mà bạn đã yêu cầu mã:',
    linkButton: 'Tiếp tục',
    keepSecret: 'Không chia sẻ mã này với bất kỳ ai.',
    notYou:
      'Nếu bạn không yêu cầu mã, hãy bỏ qua email này. Sẽ không có gì xảy ra nếu không có mã.',
    actionTitle: 'Mã phê duyệt [{appName} ]của bạn',
    actionInstruction:
      'Mã này phê duyệt thao tác bên dưới. Chỉ nhập mã nếu mọi thông tin đều chính xác.',
    actionNotYou:
      'Nếu bạn không yêu cầu thao tác này, đừng nhập mã. Có thể người khác đã đăng nhập vào tài khoản của bạn, vì vậy hãy bảo vệ tài khoản ngay và liên hệ bộ phận hỗ trợ.',
    accountExistsTitle: 'Bạn đã có tài khoản[ {appName}]',
    accountExists:
      'Có người đã yêu cầu mã cho địa chỉ email này, nhưng địa chỉ này đã có tài khoản. Hãy đăng nhập, hoặc đặt lại mật khẩu nếu bạn đã quên.',
    noAccountTitle: 'Không có tài khoản[ {appName}] nào dùng địa chỉ này',
    noAccount:
      'Có người đã yêu cầu mã cho địa chỉ email này, nhưng địa chỉ này chưa có tài khoản. Có thể bạn đã đăng ký bằng địa chỉ khác.',
    noticeNotYou: 'Nếu đó không phải là bạn, hãy bỏ qua email này. Không có gì thay đổi.',
    passwordChangedTitle: 'Mật khẩu [{appName} ]của bạn đã được thay đổi',
    passwordChanged:
      'Mật khẩu tài khoản [{appName} ]của bạn đã được thay đổi. Nếu đó là bạn, bạn không cần làm gì thêm.',
    passwordChangedNotYou:
      'Nếu đó không phải là bạn, có thể người khác đang truy cập được tài khoản của bạn. Hãy đặt lại mật khẩu ngay và liên hệ bộ phận hỗ trợ.',
    emailChangedTitle: 'Địa chỉ email [{appName} ]của bạn đã được thay đổi',
    emailChanged:
      'Tài khoản [{appName} ]của bạn hiện dùng {newEmail} thay cho địa chỉ này. Nếu đó là bạn, bạn không cần làm gì thêm.',
    emailChangedNotYou:
      'Nếu đó không phải là bạn, có thể người khác đang truy cập được tài khoản của bạn. Hãy liên hệ bộ phận hỗ trợ ngay để lấy lại tài khoản.',
    helpButton: 'Nhận trợ giúp',
    invitationTitle: 'Lời mời [tham gia {appName} ]từ {invitedBy}',
    invitation:
      '{invitedBy} đã mời bạn tham gia[ {appName}]. Hãy mở lời mời để xem chi tiết và quyết định có chấp nhận hay không.',
    invitationButton: 'Xem lời mời',
    invitationUnexpected:
      'Nếu không biết người gửi, bạn có thể bỏ qua email này. Sẽ không có gì xảy ra trừ khi bạn chấp nhận.',
  },
  'sign-up': {
    title: 'Mã đăng ký [{appName} ]của bạn',
    instruction: 'Nhập mã này để tạo tài khoản bằng địa chỉ email này.',
  },
  'change-email': {
    title: 'Xác minh địa chỉ email mới của bạn[ trên {appName}]',
    instruction: 'Nhập mã này để đặt địa chỉ này làm email mới cho tài khoản của bạn.',
  },
  'reset-password': {
    title: 'Mã đặt lại mật khẩu [{appName} ]của bạn',
    instruction:
      'Nhập mã này để đặt mật khẩu mới. Bất kỳ ai được bạn cung cấp mã đều có thể chiếm tài khoản của bạn.',
  },
  'sign-in': {
    title: 'Mã đăng nhập [{appName} ]của bạn',
    instruction:
      'Nhập mã này để đăng nhập. Bất kỳ ai được bạn cung cấp mã đều có thể đăng nhập vào tài khoản của bạn.',
  },
};
